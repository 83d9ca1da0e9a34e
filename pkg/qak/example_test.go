package qak_test

import (
	"fmt"
	"log"

	"github.com/spazzino/spazzino/pkg/qak"
)

// Read a request, and answer it.
func Example() {
	request, err := qak.Parse("msg(step,request,walker,basicrobot,step(330),7)")
	if err != nil {
		log.Fatal(err)
	}
	name, args := request.Payload()
	fmt.Println(name, args)
	fmt.Println(qak.Message{
		ID: "stepfailed", Type: qak.Reply, Sender: request.Receiver, Receiver: request.Sender,
		Content: qak.Term("stepfailed", 120, "obst"), Seq: 8,
	})
	// Output:
	// step [330]
	// msg(stepfailed,reply,basicrobot,walker,stepfailed(120,obst),8)
}

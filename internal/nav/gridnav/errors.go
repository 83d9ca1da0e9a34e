package gridnav

import topics "github.com/spazzino/spazzino/proto-topics"

// Why a job stops or is refused, one for each cause. The wire contract gives every failure of a service or the network the code fault.
var (
	errUncertain = topics.Refuse(topics.CodeUncertain,
		"The robot's position is uncertain. Put it on the start-point facing down, and confirm that (confirmPose).")
	errLost = topics.Refuse(topics.CodeUncertain,
		"The robot keeps meeting obstacles where it has just driven, so it has lost its place. %s Then begin a new job, since this one's map may be wrong.",
		errUncertain.Text)
	errAwayFromStart = topics.Refuse(topics.CodeNotAtStart,
		"A new job begins at the start-point, and the robot is elsewhere. Send it home first (goHome).")
	errUnseenAtStart = topics.Refuse(topics.CodeNotAtStart,
		"sonar1 does not see the robot at the start-point. Put it there facing down, and confirm that (confirmPose).")
	errBlockedBehind = topics.Refuse(topics.CodeObstacle, "Something is right behind the robot. Clear it away, and start again.")
	errStopped       = topics.Refuse(topics.CodeUser, "Stopped on request.")

	errAdapterOffline = topics.Refuse(topics.CodeFault, "robot-adapter is offline. Start it, and then start again.")
	errStepperOffline = topics.Refuse(topics.CodeFault, "onecellforward is offline. Start it, and then start again.")
	errBridgeOffline  = topics.Refuse(topics.CodeFault, "sonar-bridge is offline. Start it, and then start again.")
	errBridgeSilent   = topics.Refuse(topics.CodeFault, "sonar-bridge does not answer. Check it.")
	errUnanswered     = topics.Refuse(topics.CodeFault, "The robot has not answered its last move. Check it and its services.")
	errMessagesLost   = topics.Refuse(topics.CodeFault, "Messages to the robot are being lost or delayed. Check the network.")
	errContactLost    = topics.Refuse(topics.CodeFault, "The move was halted because a service lost contact. Start again.")
)

package temperature

const (
	Hottest         = hottest
	MaxWeatherBytes = maxWeatherBytes
)

var RestartTopics = restartTopics

var ParsePlace = parsePlace

package navigator

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// This file holds the numbers that decide how the robot behaves. Unless a comment says otherwise,
// lengths are in metres, angles in radians, and times in seconds on the robot's own clock.

// What the navigator asks of its inputs.
const (
	// The robot stands still while its last scan or pose is older than this.
	staleScan, stalePose = 0.5, 1.0
	// silenceLimit is how long a stream may be silent, on the wall clock, before the task ends.
	silenceLimit = 3 * time.Second
	// A step counts as at least shortestTick for acceleration, and as at most longestTick on the task's clock.
	shortestTick, longestTick = 0.02, 0.2
	// poseJump is a change of place within one step that is a correction of the pose, so that no floor was swept on the way.
	poseJump = 0.2
)

// What is assumed of a base whose driver does not say.
var (
	usualCliffBearings = [4]float64{1.1, 0.3, -0.3, -1.1}
	usualDock          = topics.DockShape{Ramp: 0.04, Post: 0.18, Width: 0.1}
)

// Motion.
const (
	// acceleration is the most that is asked of a wheel, in m/s².
	acceleration = 1.8
	// backSpeed is slow, in m/s, since the robot has no sensors behind.
	backSpeed = 0.12
	// turnTolerance is how near a turn comes to its angle.
	turnTolerance = 0.05
	// A turn gets a second for each radian and turnGrace more. Backing off gets backGrace more than its speed needs.
	turnGrace, backGrace = 2.0, 1.0
)

// Keeping clear of obstacles.
const (
	// The gap to a wall that the robot cleans along begins as wallGap. Each time that the robot touches one, it moves
	// gapGain of the way to what would have kept wallGap, up to mostGap. It shrinks by gapDecay each second.
	wallGap, gapGain, mostGap, gapDecay = 0.025, 0.3, 0.06, 0.00005
	// keepOff is the extra distance from a drop or a no-go area. No scan shows those, so the pose's error counts.
	keepOff = 0.07
	// steeringRange is how far past the robot's rim an obstacle matters to steering.
	steeringRange = 0.32
	// An echo within passerRange of a blocked robot is a passer-by if no wall is mapped within
	// passerMargin of it. Plans go round it for passerLife.
	passerRange, passerMargin, passerLife = 1.2, 0.06, 20.0
	// A mapped wall within unseenWallRange of the rim, with no echo within unseenWallMargin of it, is one that the lidar misses from here.
	unseenWallRange, unseenWallMargin = 0.15, 0.08
	// contactDepth is how far outside the rim an obstacle that was touched is marked.
	contactDepth = 0.015
	// dropRadius is the size of the drop that one cliff sensor is taken to have found. The sensor sits cliffInset inside the rim.
	dropRadius, cliffInset = 0.11, 0.04
	// dockDropMargin is how near to its dock the robot distrusts its cliff sensors, which the ramp lifts.
	dockDropMargin = 0.15
	// The dock has gone if its post would be within dockOverlap times the radius of the robot's centre.
	dockOverlap = 0.8
	// drivenRadius is just enough to take in the pixel under the robot's centre.
	drivenRadius = 0.036
	// retraceAside is how far from its own track the robot aims when it passes a drop again, since a cliff sensor may only just have missed it.
	retraceAside = 0.04
)

// Barriers.
const (
	// Bumps within linkRange of each other are one obstacle, and stalls within furnitureSize one piece of furniture.
	linkRange, furnitureSize = 0.5, 1.5
	// A gap that has failed is avoided within gapRadius.
	gapRadius = 0.25
	// turretMargin is how far the robot's centre keeps from where low furniture has stopped it.
	turretMargin = 0.085
	// A touch within sideDepth of a side of its rectangle lies on that side.
	sideDepth = 0.1
	// Within wayOutRange, the way that the robot came is open whatever furniture is supposed to stand there.
	wayOutRange = 0.8
	// headOn is the cosine of the widest angle at which the robot counts as having met a side of furniture head-on.
	headOn = 0.6
	// Furniture is taken to stand askew if its area is then less than if square to the walls: with askewFactor
	// times that area, plus askewArea square metres divided by the number of touches.
	askewFactor, askewArea = 1.3, 2.0
	// A job drives at most mostProbes times at the sides of furniture, at places probeSpacing apart, and from probeRun before them.
	mostProbes, probeSpacing, probeRun = 8, 0.25, 0.4
	// A barrier outlasts its first job if it is low furniture with keptTouches touches, or a confirmed obstacle with touches over keptSpan apart.
	// That is more than a shoe gives. A glass door gives little more, since its frame keeps the robot from its ends.
	keptTouches, keptSpan = 3, 0.5
	// A barrier that stays is checked in every recheckJobs-th job.
	recheckJobs = 3
	// glassMargin is the widest gap that is left between the touches of an obstacle and a wall.
	glassMargin = 0.35
	// A floor has at most mostBarriers barriers, each of at most mostTouches touches. The oldest go first.
	mostBarriers, mostTouches = 100, 60
)

// Recoveries.
const (
	// Setbacks within samePlace of the first count as in one place. After mostSetbacks of them the robot is stuck.
	samePlace, mostSetbacks = 0.3, 30
	// The count begins again after setbackLife without one, so that waiting for a pet never adds up to being stuck.
	setbackLife = 7.0
	// pressTime is how long the robot may drive against a contact before that counts as a new one.
	pressTime = 0.5

	// From a drop the robot backs by cliffBackOff, or by cliffBackOffFar if an obstacle within turningRoom of its rim would keep it from turning.
	cliffBackOff, cliffBackOffFar, turningRoom = 0.08, 0.4, 0.15

	bumpBackOff = 0.025
	// Both halves of the bumper are pressed by what lies within bumperMiddle of straight ahead, and one half by what
	// lies up to bumperEnd. An obstacle is marked no farther round than markedEnd, so that it does not close the way along a wall.
	bumperMiddle, bumperEnd, markedEnd = 0.3, 1.5, 1.1
	// An echo explains a bump if it is within bumpEchoRange of the rim, and within bumpEchoAngle of the pressed part.
	bumpEchoRange, bumpEchoAngle = 0.045, 0.2
	// patientBumps is how many setbacks in one place it takes for a bump to be marked even though an echo explains it.
	patientBumps = 6
	// To release its bumper the robot turns at releaseRate, in rad/s, for at most releaseTime, and then creeps on for creepTime.
	releaseRate, releaseTime, creepTime = 1.0, 1.5, 0.4

	// The robot has stalled if its wheels were ordered for stallTime, and it has neither moved by stallDistance nor turned by stallAngle.
	stallTime, stallDistance, stallAngle = 2.5, 0.08, 0.4
	// It has stalled too if the wheels have rolled stallSlip farther than it has come.
	stallSlip = 0.15
	// It then rests for stallSettle, backs by stallBackOff, and turns by stallTurn more at each of its mostStalls tries.
	stallSettle, stallBackOff, stallTurn, mostStalls = 0.6, 0.1, 0.5, 4

	// A gap is looked for on the next gapPoints points of a blocked path. Its far side is beyondPoints points on.
	gapPoints, beyondPoints = 16, 6
	// The robot creeps into a gap that the scan shows gapSpare wider than itself, backs by gapBackOff from a bump there, and gives up at the gapBumps-th.
	gapSpare, gapBackOff, gapBumps = 0.015, 0.07, 2
	// On its way out the gap may seem wayOutShortfall narrower than the robot, and it plans again only after wayOutBumps.
	wayOutShortfall, wayOutBumps = 0.04, 8

	// The robot backtracks by at most backtrackRange, which it takes from the last backtrackMemory of its trail. Points within sameTrack close a loop.
	backtrackRange, backtrackMemory, sameTrack = 3.0, 60.0, 0.03
	// It aims backtrackAhead along the trail, and gives up after backtrackPatience without progress.
	backtrackAhead, backtrackPatience = 0.08, 10.0
	// Floor is roomy where the robot has openMargin more room than it needs, and open if there are openArea square metres of that.
	openMargin, openArea = 0.03, 1.0

	// A detour stays within detourRange of the robot, and costs at most detourCost.
	detourRange, detourCost = 1.8, 4.0
	// It rejoins the path rejoinStep points farther on for each setback in this place, and within rejoinMargin of a point.
	rejoinStep, rejoinMargin = 3, 0.07
	// With no detour, blockedPoints points of the path are given up.
	blockedPoints = 20
	// A path that is blocked unseenBlocks times in a row has an obstacle that no sensor shows. It is marked unseenWidth to each side.
	unseenBlocks, unseenWidth = 4, 0.1
)

// Travelling.
const (
	// With no way to go, the robot looks again after wayPause: fewTries times, or homeTries times on its way home, which is longer than a pet rests.
	wayPause, fewTries, homeTries = 8.0, 5, 30
	// A robot that waits watches what is within watchRange. That has moved if goneEchoes of its echoes have had none within goneDistance for goneTime.
	watchRange, goneEchoes, goneDistance, goneTime = 1.0, 3, 0.08, 1.0
	// It then turns at lookRoundRate, in rad/s, for lookRoundTime.
	lookRoundRate, lookRoundTime = 0.6, 6.0
	// A blocked journey is planned again after blockedPause for the first quickTries tries.
	blockedPause, quickTries = 1.0, 4
)

// Cleaning.
const (
	// A new plan takes over fullHandover points ahead, so that the robot drives on while even a slow computer makes it.
	// A quick one takes over sooner: after handoverMargin times as long as the last took, and at least leastHandover points.
	leastHandover, fullHandover, handoverMargin = 24, 96, 1.5
	// A plan for a map that still grows is made with less effort than one that will last. See lanes.Request.
	quickEffort, fullEffort = 90.0, 300.0
	// settleTime is how long a map must not have grown to be worth the full effort.
	settleTime = 20.0
	// Two plans for a growing map are at least replanPause apart, and pausePerArea for each square metre planned.
	replanPause, pausePerArea = 5.0, 0.2
	// A plan is made again when newNear square metres of new floor are in sight within nearRange, or newAnywhere anywhere.
	newNear, newAnywhere, nearRange = 0.15, 1.5, 2.0
	// hugRange is how much farther than need be a route may pass an obstacle, and still be drawn close to it.
	hugRange = 0.03
	// wallReach is how near the robot must come to a point along a wall for the floor between that and the wall to count as done.
	wallReach = 0.1
	// wallInset is how much narrower than the swath that floor is taken to be on each side, for the errors of driving.
	wallInset = 0.01
	// hugProbe is how far inside the swath's edge a route looks for dirty floor beside an obstacle.
	hugProbe = 0.03
	// A robot that finds no floor to clean and no way home breaks out and plans again, at most mostBreakOuts times in a sweep.
	// So does one that is blocked on futilePlans plans in a row without leaving its place.
	mostBreakOuts, futilePlans = 3, 4
	// A cleaning ends when it has gained less than leastGain square metres in gainTime, or less than leastChargeGain on a whole charge.
	leastGain, gainTime, leastChargeGain = 0.25, 300.0, 0.5
)

// Missed floor. Areas are in square metres.
const (
	// Patches of over reportedArea are reported. Those of over lookArea are looked at if something has shut them off during the job,
	// or if they lie behind what may be a pet, which is from smallestPet to largestPet metres across.
	reportedArea, lookArea  = 1.0, 0.4
	smallestPet, largestPet = 0.18, 0.55
	// Floor within sliverWidth of what was cleaned begins no patch.
	sliverWidth = 0.1
	// A patch is excused if excusedShare of it is.
	excusedShare = 0.7
	// The robot goes back at most mostRevisits times, and mostFailedLooks times in vain to patches within samePatch of each other.
	mostRevisits, mostFailedLooks, samePatch = 20, 3, 0.5
	// It looks at a gate from within gateRange, and unless that is a door that was shut all along or has only legs in it,
	// waits there for petPatience, until it has waited for mostWaiting in all.
	gateRange, petPatience, mostWaiting = 0.5, 120.0, 900.0
	// retryPause is the wait before floor is tried again that the map shows a way to.
	retryPause = 20.0
	// On its way home the robot turns back at most mostTurnsBack times for floor that has opened.
	mostTurnsBack = 3
	// enteredShare is how much of a room's floor is swept if the robot has been in it.
	enteredShare = 0.2
)

// Docking.
const (
	// The robot backs off its dock by undockDistance, at undockSpeed in m/s and within undockTime. It heads onto it from approachDistance.
	undockDistance, undockSpeed, undockTime, approachDistance = 0.3, 0.2, 8.0, 0.5
	// It sets out only with leastUndock of room behind it, which takes it off the ramp.
	leastUndock = 0.2
	// The base's own docking gets dockTries tries at a dock whose infrared is seen, and blindTries where none is.
	dockTries, blindTries = 8, 2
	// A try lasts at most seekTime, goes at most seekRange, and ends after beaconTime with no infrared.
	seekTime, seekRange, beaconTime = 40.0, 1.3, 6.0
	// programDelay is how long the base may take to report that its program runs, and bounceTime how long the dock's contacts may bounce.
	programDelay, bounceTime = 1.5, 1.0
	// patrolDistance is how far from the walls the robot looks for a dock that was moved. The dock's beams reach farther.
	patrolDistance = 0.65
	// patrolSkip is how much of the patrol is left out after an obstacle or a failed try.
	patrolSkip = 1.0
)

// The battery. Levels are in percent.
const (
	// reserve is the least with which the robot goes on working, and spare what it means to reach the dock with.
	reserve, spare = 15, 8
	// mostReserve bounds the level at which it turns home, however far that is.
	mostReserve = 60
	// charged is enough to go on with, and flat is where it gives up, so that it can still tell where it is.
	charged, flat = 90, 2
	// wayFactor turns a straight line into a way, and a way into driving at less than full speed.
	wayFactor = 1.5
	// A way home is taken to be at most homeSlack longer than homeFactor times the straight line, whatever a squeeze on it costs.
	homeSlack, homeFactor = 5, 3
	// dockingTime is allowed for docking, with a few failures.
	dockingTime = 90
	// chargePatience is how long the level may stay the same on the dock, and offDockTime how long the robot may be off it.
	chargePatience, offDockTime = 45 * 60, 5.0
	// From nearlyCharged on it waits only topUpPatience, since a worn battery may never show more.
	nearlyCharged, topUpPatience = 75, 10 * 60
)

// Locating.
const (
	// mostLosses is how often a task may lose the pose.
	mostLosses = 5
	// The robot looks round from so many places, lookStride apart, and stands at each for lookPause.
	looks, lookStride, lookPause = 8, 1.0, 4.0
	// Between them it drives at wanderSpeed, in m/s. At a contact it backs by wanderBackOff, and turns by wanderTurn.
	wanderSpeed, wanderBackOff, wanderTurn = 0.2, 0.1, 2.0
)

// Driving by hand.
const (
	// A person drives at up to manualSpeed, in m/s, and turns at up to manualTurn, in rad/s.
	manualSpeed, manualTurn = 0.2, 1.2
	// manualStop is how far short of a no-go area or a known drop the robot halts.
	manualStop = 0.04
)

package slam

import "math"

// This file holds the package's tuning. Lengths are in metres and angles in radians. A fit, a score
// and a share run from 0 to 1. An error is a standard deviation.

// Scans.
const (
	// minRange and maxRange bound the echoes that are used. A keyframe cannot store one beyond 32 m.
	minRange, maxRange = 0.05, 25.0
	// echoSpacing is the length of surface whose echoes are merged, so that near things do not outvote far ones.
	echoSpacing = 0.04
	// minEchoes is the least that a scan needs to be matched.
	minEchoes = 12
	// AllRound is the least angle that a lidar must see for its view to be much the same at any heading.
	AllRound = 1.5 * math.Pi

	// An echo's normal is fitted to at most normalEchoes on each side, within normalReach, which keeps it from rounding corners.
	normalEchoes, normalReach = 3, 0.16
	// Sparser echoes are on one surface if the gaps on both sides differ by less than
	// the factor sparseRatio, and are less than sparseShare of the range.
	sparseRatio, sparseShare = 2.5, 0.25
	// Echoes lie on a line if their error across it is within maxRoughness, and
	// their variance across it is less than maxThickness times that along it.
	maxRoughness, maxThickness = 0.025, 0.15
)

// Surfaces.
const (
	// surfelSize is the side of the cells in which echoes are averaged, and the step of a search.
	surfelSize = 0.1
	// surfaceReach is how far from its centre a surface holds echoes. It bounds the memory of one.
	surfaceReach = maxRange + 5
	// Echoes share a surfel if their normals are within 45°, so that the two walls of a corner stay apart.
	sameFaceCosine = 0.7
	// An echo is paired only with surfels that face within 60° of it, and so never with the back of a wall.
	pairingCosine = 0.5
	// surfelSoftening keeps a surfel that lies right at an echo from taking all the weight.
	surfelSoftening = 0.04
	// A mean of normals that is shorter than minNormal gives no direction. From 1/flatGain on, it is that of a flat wall.
	minNormal, flatGain = 0.1, 1.5
)

// ICP.
const (
	// echoError is the error of an echo from its surface: the lidar's noise and the map's together.
	echoError = 0.03
	// fitReach is the distance from a surface at which an echo no longer fits at all.
	fitReach = 0.1
	// pointWeight is the weight of an echo from something with no direction, such as a chair's leg, against one from a wall.
	pointWeight = 0.1
	// ICP ends after icpRounds, or once a round moves the pose by less than the lidar can resolve.
	icpRounds                           = 12
	icpSettledMetres, icpSettledRadians = 0.004, 0.002
	// priorWeight scales the fit that a pose loses by its distance from the prior. It is small, so that it only settles near ties.
	priorWeight = 0.02
)

// Corridors.
const (
	// A match is in a corridor if more than corridorShare of its normals lie along one axis.
	corridorShare = 0.9
	// A wall within 16° of the corridor's direction is one of its sides, and one more than 37° off crosses it.
	parallelCosine, crossingSine = 0.96, 0.6
	// crossEchoes is how many echoes from surfaces across a corridor fix the place along it.
	crossEchoes = 6
	// slideError is the error along a corridor for each metre that odometry alone has measured.
	slideError = 0.05
	// slideDecay is the share of those metres that remains after a scan that fixes the place.
	// It is not 0, since what that scan saw may be a passer-by.
	slideDecay = 0.8
)

// Correlative search.
const (
	// fieldLevels gives the coarsest level blocks of 16 cells.
	fieldLevels = 5
	// fieldReach is the distance from a surface at which an echo scores nothing: two steps of the search.
	fieldReach = 0.2
	// searchEchoes is how many echoes a search scores. Its time grows in proportion.
	searchEchoes = 100
	// The step between headings moves a far echo by one cell, within these bounds.
	minHeadingStep, maxHeadingStep = 0.008, 0.05
	// Poses that are closer than this are the same answer, found in neighbouring cells.
	distinctMetres, distinctRadians = 0.35, 0.25
)

// The error of odometry since the last matched scan. It is generous, since wheels slip on rugs.
const (
	restErrorMetres, restErrorRadians = 0.02, 0.02
	// The error of the position grows by these for each metre driven and each radian turned.
	metresPerMetre, metresPerRadian = 0.12, 0.03
	// The error of the heading grows by these.
	radiansPerMetre, radiansPerRadian = 0.1, 0.15
)

// Tracking: when ICP is enough, and how far to search when it is not.
const (
	// localKeyframes is how many keyframes a scan is matched to. It bounds the cost of a scan.
	localKeyframes = 32
	// wallDetour is added to the distance of a keyframe behind a wall, which has seen another room.
	wallDetour = 3
	// A match above goodFit needs no search. One below poorFit shows mostly what the map lacks.
	goodFit, poorFit = 0.9, 0.5
	// With errors of odometry below these, ICP starts within its basin. Its match
	// then needs no search unless it fits usualFitSlack worse than usual.
	sureMetres, sureRadians = 0.05, 0.07
	usualFitSlack           = 0.1
	// usualFitScans is about how many scans the usual fit is the mean of.
	usualFitScans = 4
	// A search reaches searchMetres, searchDeviations of odometry's error, and searchPerDoubt
	// for each doubted scan. maxSearchMetres bounds its time.
	searchMetres, searchDeviations, searchPerDoubt, maxSearchMetres = 0.3, 3, 0.05, 2.5
	// It turns by searchRadians, which is more than a rug's edge twists a robot, and searchTurnDeviations of the error.
	searchRadians, searchTurnDeviations = 0.6, 2
	// It passes over poses that score less than searchFitShare of ICP's fit.
	searchFitShare = 0.6
	// A result this close to ICP's is the same match.
	sameMatchMetres, sameMatchRadians = 0.08, 0.015
	// Another result must fit better by switchMargin, so that noise does not make the pose jump.
	switchMargin = 0.02
)

// Tracking: when a match is believed.
const (
	// An echo agrees with the map if it fits better than agreeingFit.
	agreeingFit = 0.5
	// A beam passes through a wall if it meets one more than throughWallMargin before its echo. Less may be the wall's own thickness.
	throughWallMargin = 0.2
	// An echo on known floor counts as onFloorConflict of such a beam, since something new may stand there.
	onFloorConflict = 0.5
	// A scan that agrees less than minAgreement with the map is doubted, and maxDoubts of them in a row lose the robot.
	minAgreement = 0.5
	maxDoubts    = 15
)

// Mapping.
const (
	// A swept scan is distorted if it lies this far from where odometry expects it, or fits tornFitDrop worse than usual.
	tornMetres, tornRadians, tornFitDrop = 0.05, 0.04, 0.2
	// maxTurn is the turn during a sweep above which a scan is too bent to be kept, if that can be helped.
	maxTurn = 0.07
	// One swept scan in drawEvery is drawn on the grid, to save time. While the robot turns it is one in drawAtLatest.
	drawEvery    = 3
	drawAtLatest = 3 * drawEvery
	// An echo within snapReach of a known wall differs from it by noise, and is drawn on it.
	snapReach = 0.05

	// keyframeSpacing is the distance at which a keyframe is added, and half of it the least between two.
	keyframeSpacing = 0.6
	// turningSpacing takes its place while the robot turns, in the hope of a straighter scan soon.
	turningSpacing = 1.5 * keyframeSpacing
	// partialViewPerRadian is the distance that changes the view as much as a turn of one radian, for a lidar that does not see all round.
	partialViewPerRadian = 0.8
	// A scan that fits less than staleFit shows enough that is new to be kept, once the robot has driven staleSpacing since the last.
	staleFit, staleSpacing = 0.8, keyframeSpacing / 4
	// Below renewFit it replaces the nearest keyframe's view without waiting for a full keyframeSpacing.
	renewFit = 0.6
	// edgesPerKeyframe is how many near keyframes a new one is joined to.
	edgesPerKeyframe = 3
	// An edge's covariance is edgeInflation times that of its match, plus these errors.
	edgeInflation                     = 4
	edgeErrorMetres, edgeErrorRadians = 0.01, 0.003
)

// Loops.
const (
	// loopReach is how near an old keyframe must be for a loop to be sought, besides the drift.
	loopReach = 1.5
	// The path to it in the graph must be longer than loopPathFactor times its distance, plus
	// loopPathMetres. Tracking already keeps nearer keyframes in agreement.
	loopPathFactor, loopPathMetres = 2, 3
	// loopAttempts is how many groups of old keyframes are tried for each new one.
	loopAttempts = 2
	// The most that a position drifts: at once, for each metre of path, and in all. A loop is sought that far.
	driftMetres, driftPerMetre, maxDriftMetres = 0.2, 0.03, 6
	// The same for a heading.
	driftRadians, driftTurnPerMetre, maxDriftRadians = 0.08, 0.003, 0.5
	// loopViews is how many recent keyframes are searched for together, since one view alone fits in too many places.
	loopViews = 5
	// The search must find one pose that scores minLoopScore, and no other with loopRivalShare of its score.
	minLoopScore, loopRivalShare = 0.45, 0.9
	// ICP must then reach minLoopFit, with an error below maxLoopDeviation in every direction. A bare corridor does not.
	minLoopFit, maxLoopDeviation = 0.6, 0.02
	// A loop that the graph already meets this closely needs no optimisation.
	closedMetres, closedRadians = 0.015, 0.004
	// maxLoopCost is how much a loop may add to the graph's χ². One that adds more is a false match.
	maxLoopCost = 60
	// The grid is drawn again if a loop moves an echo at typicalRange by redrawShift, which is one pixel.
	typicalRange, redrawShift = 3, 0.05

	// huberWidth is the error, in standard deviations, beyond which an edge pulls no harder.
	huberWidth = 3.0
	// Optimisation ends after graphRounds, or once no pose moves by graphSettled, in metres and radians together.
	graphRounds, graphSettled = 10, 0.002
)

// Locating a robot that does not know its pose.
const (
	// sightingViews is how many keyframes of a sighting are used.
	sightingViews = 24
	// Up to rivalsPerMap places on each map are examined. In the coarse search they score minPlaceScore, and minPlaceShare of the best.
	rivalsPerMap                 = 12
	minPlaceScore, minPlaceShare = 0.5, 0.75
	// throughWallCost is what a beam that passes through a wall takes from a score, where an echo on a wall adds 1.
	throughWallCost = 0.5
	// A hint is searched within hintReach, with a prior of these errors: a robot stands about so exactly on its dock.
	hintReach                         = 0.2
	hintErrorMetres, hintErrorRadians = 0.1, 0.1
	// A place is the expected one within hintMetres and hintRadians.
	hintMetres, hintRadians = 0.3, 0.35
	// minHintedScore is what a place must score to be believed, if the robot was expected there.
	minHintedScore = 0.55
	// Any other place must score blankScore less scorePerView for each view, and at least minUnhintedScore.
	blankScore, scorePerView, minUnhintedScore = 0.93, 0.05, 0.7
	// petReach is how near a pet must be to hide much of a scan.
	petReach = 1.0
	// A place ties with the best within tieMargin, plus tieMarginGrowth of what the best lacks: a poor best proves less.
	tieMargin, tieMarginGrowth = 0.05, 0.4
)

// Rival places where the map is incomplete.
const (
	// rivalBeams is how many beams of a sighting are tested.
	rivalBeams = 300
	// rivalReach is how far beyond the edge of a map a rival is sought, in pixels.
	rivalReach = 60
	// The map bears out at least minSupport of a rival's beams, and contradicts at most conflictSlack more of them than of the best place's.
	minSupport, conflictSlack = 0.1, 0.03
	// An echo is borne out by an obstacle that has known floor frontMargin before it, and so not by the back of a wall.
	frontMargin = 0.15
)

// Mirrors and glass.
const (
	// A glint is within glintReach, and glintStandOff nearer than the echoes beside it. Its ranges differ by less than
	// glintDepth. It is narrower than glintAngle, plus glintSmear for the robot's motion.
	glintReach, glintStandOff, glintDepth = 4.0, 0.15, 0.06
	glintAngle, glintSmear                = 0.16, 0.01
	// A pane's glint lies within headOnAngle of its normal, plus headOnMetres for the robot's motion during a sweep.
	headOnAngle, headOnMetres = 0.025, 0.025
	// The glints of a trail lie within trailDepth of its line. It ends after trailScans without one.
	trailDepth, trailScans = 0.04, 20
	// It grows in steps between these lengths, and needs minTrailSteps of them.
	minTrailStep, maxTrailStep, minTrailSteps = 0.015, 0.1, 4
	// It grows in at least minStepShare of the scans in which the robot moves on.
	minStepShare = 0.65
	// It has a glint in at least minGlintShare of its scans. In simulation a pane has 0.6 or more, and a pet about 0.2.
	minGlintShare = 0.4
	// Its length differs from the robot's way by less than the share paceSlack.
	paceSlack = 0.2
	// It proves a pane at a length that depends on whether both ends have a frame, one or none, and at least minTrailShare of its range.
	minTrail, halfFramedTrail, framelessTrail, minTrailShare = 0.15, 0.3, 0.5, 0.08
	// An echo within paneDepth of a pane's line is from the pane or its frame. Its glint may lie paneAngle off
	// its normal, since a pane is first drawn from a short trail, and may be bowed.
	paneDepth, paneAngle = 0.08, 0.08
	// paneGain is the share of its distance from a glint by which a pane moves.
	paneGain = 0.05
	// A frame is sought within maxOpening, across gaps of maxOpeningGap with no echo. The pane overlaps it by frameOverlap.
	maxOpening, maxOpeningGap, frameOverlap = 2.0, 0.25, 0.03
	// The map is corrected again when a pane has grown by redrawGrowth.
	redrawGrowth = 0.25
	// A pane is gone where maxPaneMisses head-on looks in a row, from within checkReach, pass through it. Where it is only inferred, no echo at all counts too.
	maxPaneMisses, checkReach = 10, 3.0
	// It is then gone whole if less than minPaneWidth of it has echoed. That was rather a pet that walked along with the robot.
	minPaneWidth = 0.3
	// A lack of echoes tells nothing within hiddenMargin of a sector that the robot's own parts hide, in radians.
	hiddenMargin = 0.05
)

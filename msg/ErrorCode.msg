# The values of error_code in the planner's replies. The message beside it says what to change.
uint8 NONE=0
uint8 INVALID_INPUT=1
uint8 LIMIT_EXCEEDED=2
uint8 NO_TARGETS=3
uint8 NO_POSE=4
uint8 STALE_POSE=5
uint8 WRONG_FRAME=6
uint8 NO_ORIGIN=7
uint8 INFEASIBLE=8
uint8 INITIAL_TIME_TOO_SHORT=9
uint8 NO_ROUTE_FOUND=10
uint8 VERIFICATION_FAILED=11
uint8 CANCELLED=12
uint8 BUSY=13
uint8 INTERNAL_ERROR=14
uint8 NO_AIRSPACE=15

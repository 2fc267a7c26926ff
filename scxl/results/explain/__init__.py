"""Why a plan is as it is: reasons, bottlenecks and conflicts."""

"""HiGHS: the hand-over, first plans, better plans and proven bounds."""

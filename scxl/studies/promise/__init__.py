"""Can we take this order, and for when?"""

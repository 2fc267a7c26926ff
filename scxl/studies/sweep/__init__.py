"""What if it is worse, or lasts longer?"""

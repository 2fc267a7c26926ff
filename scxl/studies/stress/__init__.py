"""Where are we weakest?"""

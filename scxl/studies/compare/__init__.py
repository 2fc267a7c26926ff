"""How do the scenarios differ?"""

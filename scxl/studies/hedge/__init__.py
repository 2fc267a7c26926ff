"""What should we do before we know?"""

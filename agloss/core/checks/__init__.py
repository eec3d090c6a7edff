"""Does a history fit the loss model's assumptions?"""

"""Cheng and Dong, IEEE Access 5, 2017: personalized features for detecting VA."""

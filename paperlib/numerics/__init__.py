"""Numerical methods: starting values, profiles, batched resampling and the posterior.

A biologist need not read these. Their results are tested against R and JAGS.
"""

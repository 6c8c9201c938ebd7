"""Lundberg's results beside closed forms and published figures: python -m tests.studies.validation"""

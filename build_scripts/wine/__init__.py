"""Builds the Windows app on Debian 12 under Wine 8, installs it and tries it.

This is for testing. Its Python is a third party's repackaging, so a release is built on Windows.
"""

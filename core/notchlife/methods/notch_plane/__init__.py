"""The notch critical plane (Luo, Yao, Wang and Susmel 2020)."""

from notchlife.methods.notch_plane.method import NotchCriticalPlane

__all__ = ["NotchCriticalPlane"]

"""Slow, obvious versions of the criteria, on sampled paths of 3 × 3 stress matrices; and a way to run the real ones."""

import itertools

import numpy as np
from scipy.optimize import minimize

import notchlife as nl
from meshes import as_matrices

STEEL = nl.Material(axial_limit=233, torsion_limit=145, axial_slope=9, torsion_slope=12, reference_cycles=2e6)
XX, YY, ZZ, XY, YZ, XZ = np.eye(6)
PHASES = np.linspace(0, 2 * np.pi, 360, endpoint=False)


def cycle(method, sine=0 * XX, cosine=0 * XX, mean=0 * XX, material=STEEL):
    """The result for mean + sine sin ωt + cosine cos ωt, each a tensor or one for each point."""
    sine, cosine, mean = np.broadcast_arrays(*map(np.atleast_2d, (sine, cosine, mean)))
    model = nl.Model(nl.Mesh(np.arange(3 * len(sine)).reshape(-1, 3)), {"s": sine, "c": cosine, "m": mean})
    loads = [nl.Load("s", amplitude=1), nl.Load("c", amplitude=1, phase=-90), nl.Load("m", mean=1)]
    return nl.assess(model, nl.Loading(loads), material, method)


def history(method, unit, values, material=STEEL):
    """The result for unit stresses (points, channels, 6) under `values` (samples, channels)."""
    unit, values = np.asarray(unit, float), np.asarray(values, float)
    fields = {str(j): unit[:, j] for j in range(unit.shape[1])}
    model = nl.Model(nl.Mesh(np.arange(3 * len(unit)).reshape(-1, 3)), fields)
    return nl.assess(model, nl.Loading([nl.Load(j, history=values[:, int(j)]) for j in fields]), material, method)


def sampled(sine, cosine, mean):
    return as_matrices(mean + np.outer(np.sin(PHASES), sine) + np.outer(np.cos(PHASES), cosine))


def smallest_ball(points):
    """Centre and radius, as the smallest of the balls through every few points that holds them all."""
    best = (points[0], np.inf)
    for size in range(1, points.shape[1] + 2):
        for chosen in itertools.combinations(points, size):
            edges = np.array(chosen) - chosen[0]
            centre = chosen[0] + np.linalg.lstsq(edges, (edges**2).sum(axis=1) / 2, rcond=None)[0]
            best = min(best, (centre, np.linalg.norm(points - centre, axis=1).max()), key=lambda ball: ball[1])
    return best


def shear_and_normal(path, normals):
    """The shear vectors (planes, samples, 3) and Nmax."""
    traction = np.einsum("tij,pj->pti", path, normals, optimize=True)
    normal = (traction * normals[:, None]).sum(axis=2)
    return traction - normal[:, :, None] * normals[:, None], normal.max(axis=1)


def on_planes(path, normals):
    """Ca and Nmax. A long path is taken to be an ellipse; a short one has its circle from all pairs and triples."""
    shear, normal = shear_and_normal(path, normals)
    if len(path) > 12:
        return np.linalg.norm(shear - shear.mean(axis=1, keepdims=True), axis=2).max(axis=1), normal
    a, b, c = (shear[:, index] for index in np.array(list(itertools.combinations(range(len(path)), 3))).T)
    sides = np.sort([np.linalg.norm(edge, axis=2) for edge in (a - b, b - c, c - a)], axis=0)
    acute = sides[0] ** 2 + sides[1] ** 2 > sides[2] ** 2 * (1 + 1e-12)
    twice_area = np.where(acute, np.linalg.norm(np.cross(b - a, c - a), axis=2), 1)
    return np.where(acute, sides.prod(axis=0) / (2 * twice_area), sides[2] / 2).max(axis=1), normal


def mean_square_shear(path, normals):
    """Papadopoulos's Tσ."""
    u = np.cross(normals, [0.3, -0.5, 0.81])
    u /= np.linalg.norm(u, axis=1, keepdims=True)
    angles = np.linspace(0, np.pi, 90, endpoint=False)
    directions = u[:, :, None] * np.cos(angles) + np.cross(normals, u)[:, :, None] * np.sin(angles)
    return np.sqrt(2 * ((np.ptp(shear_and_normal(path, normals)[0] @ directions, axis=1) / 2) ** 2).mean(axis=1))


def even_normals(count=1500):
    z, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - 5**0.5)
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])


def plane_peaks(value, count=1500):
    """The normals and heights of the highest maxima of `value`, by a dense scan and a simplex from each peak."""
    normals = even_normals(count)
    values = value(normals)
    nearby = np.where(np.abs(normals @ normals.T) > np.cos(6 / np.sqrt(count)), values, -np.inf).max(axis=1)
    found = [
        minimize(lambda n: -value(n[None] / np.linalg.norm(n))[0], start, method="Nelder-Mead", tol=1e-4)
        for start in normals[(values == nearby) & (values > 0.97 * values.max())]
    ]
    return np.array([peak.x / np.linalg.norm(peak.x) for peak in found]), -np.array([peak.fun for peak in found])


def pressure(path):
    return np.trace(path, axis1=1, axis2=2) / 3


def deviators(path):
    return path - pressure(path)[:, None, None] * np.eye(3)


def crossland(path, axial, torsion):
    flat = deviators(path).reshape(-1, 9)
    chord = np.linalg.norm(flat[:, None] - flat, axis=2).max() / np.sqrt(2)
    return (chord / 2 + (3 * torsion / axial - np.sqrt(3)) * pressure(path).max()) / torsion


def dang_van(path, axial, torsion):
    flat = deviators(path).reshape(-1, 9)
    centre = flat.mean(axis=0) if len(path) > 12 else smallest_ball(flat)[0]
    tresca = np.ptp(np.linalg.eigvalsh((flat - centre).reshape(-1, 3, 3)), axis=1) / 2
    return (tresca + (3 * torsion / axial - 1.5) * pressure(path)).max() / torsion


def papadopoulos_plane(path, axial, torsion):
    shear = plane_peaks(lambda normals: mean_square_shear(path, normals), 400)[1].max()
    return (shear + (3 * torsion / axial - 1.5) * pressure(path).max()) / torsion


def papadopoulos_integral(path, axial, torsion):
    heights, weights = np.polynomial.legendre.leggauss(24)
    z, turn = (each.ravel() for each in np.meshgrid(heights, PHASES[:180:6]))
    normals = np.column_stack([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])
    mean_square = np.average(mean_square_shear(path, normals) ** 2, weights=np.tile(weights, 30))
    shear = np.sqrt(5 / (8 * np.pi) * 4 * np.pi * mean_square)
    return (shear + (3 * torsion / axial - np.sqrt(3)) * pressure(path).max()) / torsion


def findley(path, axial, torsion):
    root = 2 * np.sqrt(axial / torsion - 1)
    weights = np.array([1, (2 - axial / torsion) / root])
    return plane_peaks(lambda normals: weights @ on_planes(path, normals))[1].max() / (axial / root)


def matake(path, axial, torsion):
    """For a path without a ridge."""
    normals, heights = plane_peaks(lambda normals: on_planes(path, normals)[0])
    shear, normal = on_planes(path, normals[heights >= 0.99 * heights.max()])
    return (shear + (2 * torsion / axial - 1) * normal).max() / torsion


def carpinteri_spagnoli(path, axial, torsion):
    """As published, for a path with one peak of σ1."""
    delta = np.clip(3 * np.pi / 8 * (1 - (torsion / axial) ** 2), 0, np.pi / 4)
    values, axes = np.linalg.eigh(path[np.linalg.eigvalsh(path)[:, 2].argmax()])
    cone = values[1] - values[0] <= 0.01 * (values[2] - values[0])
    turns = PHASES if cone else np.array([0, np.pi])
    third = np.outer(np.cos(turns), axes[:, 0]) + np.outer(np.sin(turns), axes[:, 1])
    shear, normal = on_planes(path, np.cos(delta) * axes[:, 2] + np.sin(delta) * third)
    return np.hypot(np.maximum(normal, 0) / axial, shear / torsion).max()

"""The notch critical plane, slowly and obviously: a dense scan of planes, and a walk along the two channels."""

import numpy as np

from notchlife.geometry.solid import solid_of
from spot_checks import resolver


def plane_amplitudes(model, point, length, covariance, normals):
    """For each plane through a surface point, the largest √Var of the shear at its Q; and its way to Q.

    `covariance` is that of the loads on the model's fields, in their order. Outside the material it is 0.
    """
    solid = solid_of(model.mesh)
    inward = solid.focus_paths(np.array([point]), length)[0][0]
    ways = inward - (normals @ inward)[:, None] * normals
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    stress = solid.interpolate(model.unit_fields(tuple(model.fields)), model.mesh.points[point] + length * ways)
    directions = np.stack([resolver(normals, ways), resolver(normals, np.cross(normals, ways))], axis=1)
    shear = directions @ np.nan_to_num(stress).transpose(0, 2, 1)
    return np.sqrt(np.linalg.eigvalsh(shear @ covariance @ shear.transpose(0, 2, 1))[:, 1].clip(0)), ways


def margins(model, point, length, ways):
    """How much clearance each way has to spare, over its depth, half-way and at its end."""
    solid = solid_of(model.mesh)
    needed = np.clip(0.875 * ways @ solid.focus_paths(np.array([point]), length)[0][0], 0.6, 0.7)
    clear = [solid.clearance(model.mesh.points[point] + depth * ways) / depth for depth in (length / 2, length)]
    return np.min(clear, axis=0) - needed


def scanned_amplitude(model, point, length, covariance, step=3.0):
    """The largest amplitude on any plane that keeps the edge rule, of a scan in steps of so many degrees."""
    axes = np.linalg.svd(solid_of(model.mesh).focus_paths(np.array([point]), length)[0])[2]
    tilt, turn = (np.radians(a).ravel() for a in np.meshgrid(np.arange(0, 89, step), np.arange(0, 360, step)))
    normals = np.column_stack([np.sin(tilt), np.cos(tilt) * np.cos(turn), np.cos(tilt) * np.sin(turn)]) @ axes
    amplitudes, ways = plane_amplitudes(model, point, length, covariance, normals)
    for best in np.array_split(np.argsort(-amplitudes), 40):
        allowed = margins(model, point, length, ways[best]) >= -1e-4
        if allowed.any():
            return amplitudes[best][allowed][0]
    return 0.0


def loops(shear, normal, gate=0.0):
    """Rows of τa, least and greatest σn for a closed block. No two of its shear values may be equal."""
    top = int(np.argmax(shear))
    shear, normal = (np.concatenate([signal[top:], signal[: top + 1]]) for signal in (shear, normal))
    turns = [0, *(i for i in range(1, len(shear) - 1) if (shear[i] - shear[i - 1]) * (shear[i + 1] - shear[i]) < 0)]
    stack, rows = [], []
    for turn in [*turns, len(shear) - 1]:
        while len(stack) > 1 and abs(shear[turn] - shear[stack[-1]]) >= abs(shear[stack[-1]] - shear[stack[-2]]):
            second, first = stack.pop(), stack.pop()
            end = second
            while (shear[end] - shear[first]) * (shear[second] - shear[first]) > 0:
                end += 1
            share = (shear[first] - shear[end - 1]) / (shear[end] - shear[end - 1])
            met = [*normal[first:end], normal[end - 1] + share * (normal[end] - normal[end - 1])]
            rows.append((abs(shear[first] - shear[second]) / 2, min(met), max(met)))
        stack.append(turn)
    return np.array([row for row in rows if 2 * row[0] >= gate * np.ptp(shear)])


def damage(rows, material):
    """Miner's sum of Luo's Eq. 21 to 23 on the torsion curve, with Haibach's slope below the limit."""
    axial, torsion, slope = material.axial_limit, material.torsion_limit, material.torsion_slope
    shear, low, high = np.transpose(rows)
    ratio = ((high - low) / 2 + material.mean_stress_sensitivity * (high + low) / 2) / shear
    index = (shear + (torsion - axial / 2) * np.minimum(ratio, torsion / (2 * torsion - axial))).clip(0) / torsion
    return (index ** np.where(index >= 1, slope, 2 * slope - 1)).sum() / material.reference_cycles

"""Exact solutions with shocks for `references.py`: a shock tube, blasts and a cone."""

from collections.abc import Callable
from dataclasses import dataclass

import cantera as ct
import numpy as np
from flame_references import MECHANISMS, Array


def root(function: Callable[[float], float], low: float, high: float, halvings: int = 50) -> float:
    """By bisection, between two ends with opposite signs."""
    rises = function(low) < 0
    for _ in range(halvings):
        middle = (low + high) / 2
        if (function(middle) < 0) == rises:
            low = middle
        else:
            high = middle
    return middle


def runge_kutta(slope: Callable[[float, Array], Array], x: float, y: Array, step: float) -> Array:
    first = slope(x, y)
    second = slope(x + step / 2, y + step / 2 * first)
    third = slope(x + step / 2, y + step / 2 * second)
    fourth = slope(x + step, y + step * third)
    return y + step / 6 * (first + 2 * second + 2 * third + fourth)


@dataclass
class Jump:
    """The gas behind a wave, and the speeds of both into gas at rest."""

    pressure: float
    temperature: float
    velocity: float
    speed: float


def hugoniot(gas: ct.Solution, compression: float, *, burnt: bool = False) -> Jump:
    """The jump to this ratio of densities, frozen or in equilibrium. `gas` keeps its state."""
    ahead = gas.TDY
    pressure = gas.P
    density = gas.density
    energy = gas.int_energy_mass
    shrinkage = (1 - 1 / compression) / density

    def excess_energy(temperature: float) -> float:
        gas.TDY = temperature, density * compression, ahead[2]
        if burnt:
            gas.equilibrate("TV")
        return float(gas.int_energy_mass - energy - (gas.P + pressure) / 2 * shrinkage)

    root(excess_energy, ahead[0], 4500, 40)
    velocity = np.sqrt((gas.P - pressure) * shrinkage)
    jump = Jump(gas.P, gas.T, velocity, velocity / (1 - 1 / compression))
    gas.TDY = ahead
    return jump


def helium_tube() -> dict[str, float]:
    """The Riemann problem of the bundled case at its end. Helium's γ is exactly 5/3."""
    diaphragm = 0.4
    time = 300e-6
    gas = ct.Solution(MECHANISMS / "helium_nitrogen.yaml")
    gas.TPX = 300, 10 * ct.one_atm, "HE:1"
    sound_speed = gas.sound_speed
    gas.TPX = 300, ct.one_atm, "N2:1"

    def expansion(pressure: float) -> float:
        """The ratio of the helium's sound speeds."""
        return float((pressure / (10 * ct.one_atm)) ** 0.2)

    def mismatch(compression: float) -> float:
        jump = hugoniot(gas, compression)
        return float(jump.velocity - 3 * sound_speed * (1 - expansion(jump.pressure)))

    jump = hugoniot(gas, root(mismatch, 1.1, 4))
    return {
        "pressure": round(jump.pressure, -1),
        "velocity": round(jump.velocity, 2),
        "helium_temperature": round(300 * expansion(jump.pressure) ** 2, 1),
        "nitrogen_temperature": round(jump.temperature, 1),
        "contact": round(diaphragm + jump.velocity * time, 4),
        "shock": round(diaphragm + jump.speed * time, 4),
    }


def sedov_energy(dimension: int, gamma: float) -> float:
    """α in R = (E t²/(αρ))^(1/(j + 2)), from the similarity equations in ln(r/R), integrated inwards.

    With the shock's speed D, v = D (r/R) V and p = ρ₀ D² P. The energy integral gives the density.
    """

    def kinetic_over_internal(velocity: float) -> float:
        return (gamma * velocity - 1) / (1 - velocity)

    def slope(x: float, y: Array) -> Array:
        velocity, pressure, _ = y
        ratio = kinetic_over_internal(velocity)
        # This is ρr²/p, which vanishes at the centre.
        inertia = 2 * ratio / ((gamma - 1) * velocity**2)
        momentum = [inertia * (velocity - 1), 1], inertia * velocity * (dimension / 2 + 1 - velocity)
        entropy = [gamma, velocity - 1], dimension * (1 - gamma * velocity)
        changes = np.linalg.solve([momentum[0], entropy[0]], [momentum[1], entropy[1]])
        energy = pressure / (gamma - 1) * (1 + ratio) * np.exp(dimension * x)
        return np.array([changes[0], pressure * changes[1], -energy])

    step = 2e-3
    y = np.array([2 / (gamma + 1), 2 / (gamma + 1), 0])
    for x in np.arange(0, -9, -step):
        y = runge_kutta(slope, float(x), y, -step)
    return float(2 * (dimension - 1) * np.pi * y[2] * (2 / (dimension + 2)) ** 2)


def sedov() -> dict[str, float]:
    return {"cylindrical": round(sedov_energy(2, 5 / 3), 5), "spherical": round(sedov_energy(3, 5 / 3), 5)}


def cone() -> dict[str, float]:
    """Taylor and Maccoll's pressure on a cone of 20° at Mach 3 with γ = 1.4, over the free stream's."""
    gamma = 1.4
    mach = 3
    half_angle = np.radians(20)
    # Velocities are over the highest that the total enthalpy allows.
    free_speed = (1 + 2 / ((gamma - 1) * mach**2)) ** -0.5

    def slope(angle: float, y: Array) -> Array:
        radial, polar = y
        sound = (gamma - 1) / 2 * (1 - radial**2 - polar**2)
        turning = radial * polar**2 - sound * (2 * radial + polar / np.tan(angle))
        return np.array([polar, turning / (sound - polar**2)])

    def on_cone(shock_angle: float) -> tuple[float, float]:
        """The velocity through the cone, and the pressure on it."""
        strength = (mach * np.sin(shock_angle)) ** 2
        compression = (gamma + 1) * strength / ((gamma - 1) * strength + 2)
        behind = free_speed * np.array([np.cos(shock_angle), -np.sin(shock_angle) / compression])
        angles, step = np.linspace(shock_angle, half_angle, 100, endpoint=False, retstep=True)
        y = behind
        for angle in angles:
            y = runge_kutta(slope, angle, y, float(step))
        rise = ((1 - y @ y) / (1 - behind @ behind)) ** (gamma / (gamma - 1))
        return y[1], rise * (2 * gamma * strength - gamma + 1) / (gamma + 1)

    shock_angle = root(lambda angle: on_cone(angle)[0], np.radians(26), np.radians(35))
    return {"pressure_ratio": round(on_cone(shock_angle)[1], 4)}

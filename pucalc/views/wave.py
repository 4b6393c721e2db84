"""A waveform's summary."""

import math

from pucalc.studies.wave import WaveResult
from pucalc.text import figure, grouped
from pucalc.views.blocks import Answer, Block, Column, Paragraph, Table

CONSTANT_AC = "The AC part is constant: the decay of machine currents is left out."


def wave_title(wave: WaveResult) -> str:
    angle = figure(wave.angle_deg)
    return f"Three-phase fault at {wave.bus}, starting at {angle}° of phase a's voltage"


def wave_blocks(wave: WaveResult) -> list[Block]:
    rows = []
    for phase in "abc":
        largest = max(
            wave.samples, key=lambda sample: round(abs(getattr(sample, f"i{phase}_a")), 6)
        )
        current_a = getattr(largest, f"i{phase}_a")
        size = grouped(abs(current_a))
        times = figure(abs(current_a) / wave.crest_a, 4)
        rows.append(
            [phase, f"-{size}" if current_a < 0 else size, figure(1000 * largest.time_s, 4), times]
        )
    columns = [Column("Phase", "name"), Column("Peak, A"), Column("At, ms"), Column("× crest")]
    decay = "never decays"
    if wave.time_constant_s is not None:
        decay = f"has a time constant of {figure(1000 * wave.time_constant_s, 4)} ms"
    details = [
        f"AC part {grouped(wave.current_a)} A rms, crest {grouped(wave.crest_a)} A, at "
        f"{figure(wave.frequency_hz)} Hz",
        f"X/R {figure(math.inf if wave.x_r is None else wave.x_r, 4)}: the DC offset {decay}",
    ]
    headline = f"peak {grouped(wave.peak_a)} A in phase {wave.peak_phase}"
    return [
        Table(columns, rows),
        Answer(wave_title(wave), headline, details),
        Paragraph(CONSTANT_AC, "quiet"),
    ]

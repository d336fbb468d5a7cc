"""Where GMNIA may give a portal frame too much."""

from collections.abc import Iterator

from firefibre.mechanics.rules.curves import ROLLED_PLATEAU
from firefibre.mechanics.structure.chain import Findings


def one_mode_cautions(found: Findings) -> Iterator[str]:
    """Unless the user chose the mode, or the frame is too stocky for any to matter. Modes are those before heating."""
    if not (found.gmnia and found.buckling and found.scaled_modes) or found.request.imperfection.mode != "out_of_plane":
        return
    mode, peak = found.scaled_modes[0].mode, found.gmnia.path.peak
    if peak.time or peak.factor > ROLLED_PLATEAU**2 * mode.factor:
        yield (
            f"GMNIA has tried one mode as its imperfection, number {found.buckling.modes.index(mode) + 1}, and another "
            "may give less. To try more, set imperfection.each_mode = true, and modes to 10 or more."
        )


def knee_panel_cautions(use: float) -> Iterator[str]:
    if use > 1:
        yield (
            f"At GMNIA's peak the knee's web panel carries {use:.2f} of its resistance in shear. Beams do not see it "
            'fail, so the capacity may be too high: give knee.panel_mm, or try model = "shell".'
        )

"""gamma_table: an even fade for plain LEDs."""

import pytest

from tlc59 import gamma_table


@pytest.mark.parametrize("max_level", [1, 255, 4095, 65535])
@pytest.mark.parametrize("gamma", [0.1, 1, 2.2, 5])
def test_it_follows_the_curve_and_only_entry_0_is_dark(max_level, gamma):
    curve = [max(1, round(max_level * (step / 255) ** gamma)) for step in range(1, 256)]
    assert list(gamma_table(max_level, gamma)) == [0, *curve]


def test_the_usual_gamma_shows_half_way_as_about_a_fifth_of_the_light():
    assert gamma_table(255)[128] == 56


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ((0,), ValueError, "max_level .* 1 to 65535, not 0"),
        ((65536,), ValueError, "max_level .* not 65536"),
        ((255.0,), TypeError, "max_level"),
        ((255, 0), ValueError, "gamma .* 0.1 to 5.0, not 0"),
        ((255, "2.2"), TypeError, "gamma"),
    ],
)
def test_bad_arguments_are_named(arguments, error, text):
    with pytest.raises(error, match=text):
        gamma_table(*arguments)

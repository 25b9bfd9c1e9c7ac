import pandas as pd
import pytest

from regionfrag import InputError, fit

SEEN = pd.DataFrame({"pga": [0.1, 0.2, 0.3, 0.4], "state": [0, 1, 0, 1]})


@pytest.mark.parametrize("im", [None, "pga", "PGA"])
def test_an_intensity_that_both_files_have_is_refused(write, im):
    with pytest.raises(InputError, match="also has a column pga"):
        fit(SEEN, beside=write("more.csv", "pga\n1\n2\n3\n4\n"), im=im)


def test_a_sigma_in_percent_is_refused():
    with pytest.raises(InputError, match="sigma is 60, which is over 3"):
        fit(SEEN, sigma=[60])

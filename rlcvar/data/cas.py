"""The CAS Loss Reserving Database (NAIC Schedule P): its files, their addresses and their checksums."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

LINES = ("wkcomp", "othliab", "comauto", "ppauto", "medmal", "prodliab")
LAGS = 10


@dataclass(frozen=True)
class Edition:
    years: range
    folder: str
    suffix: str
    packaged_as: str
    """Its file in the `chainladder` package."""


EDITIONS = {
    "1988-1997": Edition(range(1988, 1998), "2021-04", "_pos.csv", "clrd.csv"),
    "1998-2007": Edition(range(1998, 2008), "2026-03", "_pos_98-07.csv", "clrd2025.csv"),
}
_ODD_ADDRESSES = {"ppauto_pos_98-07.csv": "ppauto_pos98-07%20%281%29.csv"}

SHA256 = {
    "comauto_pos.csv": "568a16c666d82e1871658e31ba0280257b846a313c050c6f7eaaaf2d3c009e0b",
    "comauto_pos_98-07.csv": "5012bd4c9048e300669e2f4fc915850449099e159481b4c3349b574f6f00afe1",
    "medmal_pos.csv": "9a5f8cbda1ba1556a22127837212c40c884ebb93cf91292ab7e94ba48c958d63",
    "medmal_pos_98-07.csv": "50ea237914797562661b82996765e40b1fd09784a63130463bbd4972f74dbba3",
    "othliab_pos.csv": "31e7e63091611e2b3e97ee0f30c1e366873147e49abbea6d70ba3cb71301afdd",
    "othliab_pos_98-07.csv": "f514136de4be7b5ac114346709c309cd2464861e9fbb683051849f9fa6eadc50",
    "ppauto_pos.csv": "d8d06ffbeaba7e6ce896a70417ef58fbc9840b71caffcbe488fb58fa59536ec9",
    "ppauto_pos_98-07.csv": "6e838f1e44c67218133ef1c8e28ca2b34b9f21ba4ee94de408c412638f798d96",
    "prodliab_pos.csv": "73cf0b4ca7801dd43687ed4ed2efa4d346f327db10dc849ef2f8f8d6616ea7f1",
    "prodliab_pos_98-07.csv": "f1070b5a95658bfeb6719fdf4ffdabc8b7e3f97771cdb4b3f503eb7d6e486f01",
    "wkcomp_pos.csv": "4c2e23e3dd0edb2a1f3b3434252fa7f19c7bf62c862575c9b0bb87c3ff8606f2",
    "wkcomp_pos_98-07.csv": "8d0b02bed0939e932f9078f65266e9a398f580f90e5227cde053dd5b520affef",
}


def file_name(lob: str, edition: str) -> str:
    return lob + EDITIONS[edition].suffix


def published_name(name: str) -> str:
    """As it stands in the file's address."""
    return _ODD_ADDRESSES.get(name, name)


def in_folder(folder: Path, name: str) -> Path:
    """The file under any of the names that a download gives it, whether or not it is there."""
    names = (name, published_name(name), unquote(published_name(name)))
    return next((folder / each for each in names if (folder / each).exists()), folder / name)


def is_address(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def address(base: str, lob: str, edition: str) -> str:
    return f"{base.rstrip('/')}/{EDITIONS[edition].folder}/{published_name(file_name(lob, edition))}"

"""Which code page a file that is not Unicode is in.

chardet knows the languages, but a table has few words: alone it misreads one small Western file in ten. So
readings that look garbled are set aside first, and the usual page yields only to a clearly better one.
"""

import codecs
import io
import re
import unicodedata
from contextlib import suppress
from itertools import islice, pairwise

# What Windows saves in, each with chardet's name for it.
_PAGES = {f"cp{number}": f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)}
_PAGES |= {"gb18030": "gb18030", "cp950": "big5hkscs", "cp932": "cp932", "cp949": "cp949"}
# Almost any bytes are valid in these two, but real text seldom leaves their everyday characters.
_EVERYDAY = {"gb18030": "gb2312", "cp949": "iso2022_kr"}
_MOST_LINES, _LONGEST_LINE = 200, 1_000
_FIGURES = re.compile(rb"[,;\t][-\d,;\t.:/ ]*")
_ODD_WORDS = 0.1  # A page may garble this share of words more than the best one: real files have odd words.
# By how much another page's score must beat the usual one's. Measured on small tables in 29 languages.
_LEAD, _LEAD_OVER_SOUND_WORDS = 0.002, 0.05
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé", "áéíóúýðþæö"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž"),
}
# Text in other scripts, misread as Cyrillic, seldom gives a capital followed by small letters.
_CYRILLIC_NAME = re.compile(r"\b[Ѐ-Я][а-џ]{3,}\b")
_BESIDE_LETTERS = "’‘‚“”„«»‹›–—…´·•×°€£®™©§\u00ad"
_BEFORE_WORDS, _AFTER_WORDS = "¿¡µ±½¼¾№", "²³ºª"
_WIDE = ("CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "IDEOGRAPHIC", "HALFWIDTH", "FULLWIDTH")


def likely_code_pages(body: bytes) -> list[str]:
    """The page to read the file in, if it is valid in any; then the one that chardet would have preferred."""
    sample = _sample(body)
    texts = {page: sample.decode(page, errors="ignore") for page in _PAGES if is_valid(body, page)}
    garbled = {page: _garbled_share(text, page) for page, text in texts.items()}
    pages = [page for page, share in garbled.items() if share <= min(garbled.values()) + _ODD_WORDS]
    usual = next((page for page in _usual_pages(sample) if page in texts), "")
    if usual in pages and (len({texts[page] for page in pages}) == 1 or _CYRILLIC_NAME.search(texts[usual])):
        return [usual]
    if len(pages) < 2:
        return pages
    scores = _scores(sample, pages)
    best = max(pages, key=scores.__getitem__)
    if usual not in pages or scores[best] - scores[usual] > _lead_needed(texts[usual], usual):
        return [best]
    return [usual] if texts[best] == texts[usual] else [usual, best]


def is_valid(body: bytes, page: str) -> bool:
    with suppress(UnicodeDecodeError):
        body.decode(page)
        return True
    return False


def _lead_needed(text: str, page: str) -> float:
    """It takes more to overrule a reading in which each word keeps to the letters of some language."""
    words = [set(re.findall(r"[^\W\x00-\x7fµºª²³½¼¾]", word)) for word in _words(text.lower())]
    sound = all(any(map(letters.issubset, _ALPHABETS.get(page, ()))) for letters in words)
    return _LEAD_OVER_SOUND_WORDS if sound else _LEAD


def _words(text: str) -> set[str]:
    return {word for word in re.split(r"[\x00-@\[-`{-\x7f\s]+", text) if not word.isascii()}


def _sample(body: bytes) -> bytes:
    """The lines with bytes outside ASCII, without their figures, which would only dilute the scores."""
    lines = islice(
        (line for line in io.BytesIO(body.replace(b"\r", b"\n")) if not line.isascii()), _MOST_LINES
    )
    return b"".join(_FIGURES.sub(b";", line)[:_LONGEST_LINE] for line in lines)


def _usual_pages(sample: bytes) -> list[str]:
    if re.search(rb"[\xc0-\xff]{4}", sample):  # Whole words outside ASCII.
        return ["cp1251", "cp1252"]
    # Letters in Central Europe that would be signs such as ³ and ¹ in the middle of a Western word.
    if re.search(
        rb"[\xa3\xa5\xaf\xb3\xb9\xbe\xbf\x8f\x9d\x9f][a-z]|[a-z]{2}[\xb3\xb9\xbf\xbe\x9f]|\x9c\xe6", sample
    ):
        return ["cp1250", "cp1252"]
    return ["cp1252", "cp1250"]


def _scores(sample: bytes, pages: list[str]) -> dict[str, float]:
    import chardet  # Slow to import, and Unicode files do without it.

    names = [_PAGES[page] for page in pages]
    found = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=names, no_match_encoding=names[0], compat_names=False
    )
    scores = {codecs.lookup(one["encoding"]).name: one["confidence"] for one in found if one["encoding"]}
    return {page: scores.get(_PAGES[page], 0.0) for page in pages}


def _garbled_share(text: str, page: str) -> float:
    words = _words(text)
    return sum(_looks_garbled(word) or _is_rare(word, page) for word in words) / max(len(words), 1)


def _is_rare(word: str, page: str) -> bool:
    return page in _EVERYDAY and word.encode(_EVERYDAY[page], "ignore").decode(_EVERYDAY[page]) != word


def _looks_garbled(word: str) -> bool:
    parts = re.split(f"[{_BESIDE_LETTERS}]", word.lstrip(_BEFORE_WORDS).rstrip(_AFTER_WORDS))
    return any(_is_no_word(part) for part in parts if not part.isascii())


def _is_no_word(letters: str) -> bool:
    scripts = {_script(letter) for letter in letters}
    if scripts & {"CJK", "HANGUL"}:  # These go with capitals, as in "A栋", but not with each other.
        return scripts >= {"CJK", "HANGUL"} or "" in scripts or bool(re.search("[a-z]", letters))
    if len(letters) == 1:
        return False
    if scripts == {"LATIN", "CYRILLIC"}:  # People do mix these: a Latin c in a Russian word, a Latin code.
        return not re.search("[Ѐ-ӿ]{4}", letters)
    if len(scripts) > 1 or "" in scripts:
        return True
    if scripts == {"LATIN"} and not re.search("[A-Za-z]", letters):
        return True
    return any(
        a.islower() and a != "ß" and b.isupper() and not (a + b).isascii() for a, b in pairwise(letters)
    )


def _script(sign: str) -> str:
    """Empty for what is no part of a word."""
    script = unicodedata.name(sign, "").partition(" ")[0]
    return "CJK" if script in _WIDE else script if unicodedata.category(sign)[0] in "LM" else ""

"""Short views of an import's result."""

from models.core.wording import ENGLISH


def amounts(result):
    return result.claims.amounts.tolist()


def dates(result):
    return result.claims.dates.astype(str).tolist()


def warnings(result):
    return {notice.code for notice in result.notices if notice.warning} - {"short_period"}


def notice(result, code):
    return next(notice for notice in result.notices if notice.code == code)


def said(result, code):
    return ENGLISH(notice(result, code).message)


def unused(result):
    return [(row, ENGLISH(reason)) for row, reason, _ in result.unused_rows]


def edits(remedy):
    return {key.removeprefix("data."): value for key, value in remedy.edits.items()}

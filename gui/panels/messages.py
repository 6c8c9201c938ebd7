"""What there is to say of a section's state: the same in its panel and in the summary."""

from functools import partial

from models.core.notices import Refusal, Remedy
from models.core.text import tr
from models.study.registry import TITLES
from models.study.running import duration

from ..results import Status
from ..session import Session
from ..widgets.notices import Message, NoticeAction


def remedy_offers(remedies: tuple[Remedy, ...], session: Session) -> tuple[NoticeAction, ...]:
    """A button for each remedy, which makes its edits to the study."""
    return tuple(NoticeAction(each.label, partial(session.document.edit, each.edits), each.edits) for each in remedies)


def obstacle_message(name: str, session: Session) -> Message | None:
    """Why a section in the study is neither current nor on its way."""
    results = session.results
    obstacle = results.obstacle(name)
    if isinstance(obstacle, Refusal):
        offers = remedy_offers(obstacle.remedies, session)
        keys = (obstacle.key, *(key for remedy in obstacle.remedies for key in remedy.edits))
        if elsewhere := next((key for key in keys if key.partition(".")[0] not in ("", name)), None):
            offers += (NoticeAction(tr("Show"), partial(session.show_setting.emit, elsewhere), elsewhere),)
        return Message("error", obstacle.message, offers)
    if obstacle is not None:
        start = NoticeAction(tr("Start"), partial(results.run, [name], accept_long=True))
        return Message("warning", tr("This run will take about {time}.", time=duration(obstacle)), (start,))
    if results.status(name) is Status.OUTDATED:
        text = tr("This has not been computed with the present settings.")
        return Message("warning", text, (NoticeAction(tr("Run"), partial(results.run, [name])),))
    if results.status(name) is Status.BLOCKED and (blocker := results.blocker(name)):
        text = tr("This waits for “{section}”, which is not up to date.", section=TITLES[blocker])
        return Message(
            "warning", text, (NoticeAction(tr("Show"), partial(session.show_setting.emit, blocker), blocker),)
        )
    return None

import sys

from .page import PAGE, computed, failures, text


def main():
    parts = computed()
    PAGE.write_text(text(parts), encoding="utf-8", newline="\n")
    failed = failures(parts)
    for title, row in failed:
        print(f"{title}, {row.label}: {row.found} against {row.reference}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

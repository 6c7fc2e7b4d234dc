"""The kinds of file that a report can be, by their suffixes."""

from mockserver.control.run_report import junit, page

WRITERS = {"html": page.written, "xml": junit.written}

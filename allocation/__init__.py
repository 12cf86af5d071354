"""The application: files, tables, what a user can do, pages and the API."""

from paas_compat import finder

finder.install(__name__)

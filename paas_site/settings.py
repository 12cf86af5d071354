"""Settings come from the environment; docs/deployment.md lists them. With none, all lives in the data folder."""

import re
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

import environ
from django.core.exceptions import ImproperlyConfigured

from paas_site import data_dir, redis_tls, setting, side_database

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout keeps them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_dir.location()

MODE = setting.choice("PAAS_MODE", "local", "production")
PRODUCTION = MODE == "production"
if PRODUCTION:
    setting.require(("SECRET_KEY", "ALLOWED_HOSTS", "DATABASE_URL", "REDIS_URL"), "Production mode")
    if len(env.str("SECRET_KEY")) < 50:
        raise ImproperlyConfigured("SECRET_KEY is too short. Set it to at least 50 random characters.")

DEBUG = not PRODUCTION and setting.flag("PAAS_DEBUG", False)
SECRET_KEY = env.str("SECRET_KEY", "") or data_dir.secret_key()
ALLOWED_HOSTS = setting.hosts("ALLOWED_HOSTS") or ["localhost", "127.0.0.1", "[::1]"]

INSTALLED_APPS = [
    "allocation",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "allocation.web.health.middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "allocation.web.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "allocation.web.middleware.refuse_nul_in_address",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "allocation.web.waiting.SayWhenWaiting",
]
ROOT_URLCONF = "paas_site.urls"
WSGI_APPLICATION = "paas_site.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "allocation.web.tags"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "allocation.web.navigation.context",
            ],
        },
    }
]
FORM_RENDERER = "allocation.web.fields.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True
# The distance table and the preference form post one field per building pair or room.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000

if setting.address("DATABASE_URL", "postgres", "postgresql", "sqlite"):
    database: dict[str, Any] = env.db("DATABASE_URL")
else:
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "paas.sqlite3"}
if database["ENGINE"].endswith("sqlite3"):
    # IMMEDIATE makes writers queue at BEGIN; otherwise the second one fails midway with "database is locked".
    database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        # The limit lets the log shrink again after a large import.
        "init_command": f"PRAGMA journal_mode=WAL; PRAGMA journal_size_limit={16 * 2**20}",
    }
else:
    database["ENGINE"] = "paas_site.postgresql"
    database["OPTIONS"] = {"connect_timeout": 5, **database.get("OPTIONS", {})}
DATABASES = {"default": {**database, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
if database["ENGINE"].endswith("sqlite3"):
    DATABASES[side_database.SIDE] = side_database.beside(DATABASES["default"])
    DATABASE_ROUTERS = ["paas_site.side_database.Router"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

if REDIS_URL := setting.address("REDIS_URL", "redis", "rediss", "redis+socket"):
    CELERY_BROKER_URL, CELERY_BROKER_USE_SSL = redis_tls.split_off(REDIS_URL)
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 10}
else:
    CELERY_BROKER_URL = "filesystem://localhost//"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_DIR / "broker"),
        "data_folder_out": str(DATA_DIR / "broker"),
        "control_folder": str(DATA_DIR / "broker-control"),
        "polling_interval": 0.2,
    }
CELERY_TASK_DEFAULT_QUEUE = env.str("PAAS_QUEUE", "") or "paas"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None

# A running job or a worker that has not been heard from for this long is taken for dead.
SILENCE_SECONDS = setting.number("PAAS_SILENCE_SECONDS", 30, least=5)
SOLVER_THREADS = setting.number("PAAS_SOLVER_THREADS", 0) or None
SOLVER_MEMORY_MB = setting.number("PAAS_SOLVER_MEMORY_MB", 0) or None

LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "terms"
LOGOUT_REDIRECT_URL = "sign-in"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "allocation.web.client_address.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False

if OIDC_ISSUER := setting.address("OIDC_ISSUER", "https", "http"):
    setting.require(("OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"), "OpenID Connect")
    # Their metadata names the issuer as "{tenantid}", which no token does, so every sign-in would fail.
    if re.match(
        r"https://login\.[\w.]*(microsoft|windows|chinacloud)[\w.]*/(common|organizations)(/|$)", OIDC_ISSUER, re.I
    ):
        raise ImproperlyConfigured(
            "OIDC_ISSUER is one of Entra's addresses for many tenants, which PAAS does not support. "
            'Put your tenant\'s ID in place of "common" or "organizations".'
        )
OIDC_CLIENT_ID = env.str("OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = env.str("OIDC_CLIENT_SECRET", "")
OIDC_ALLOWED_DOMAINS = setting.domains("OIDC_ALLOWED_DOMAINS")
OIDC_ALLOWED_GROUPS = setting.names("OIDC_ALLOWED_GROUPS")
OIDC_GROUPS_CLAIM = env.str("OIDC_GROUPS_CLAIM", "").strip() or "groups"
OIDC_EXTRA_SCOPES = setting.names("OIDC_EXTRA_SCOPES")

# Cookies ignore the port, so common names would clash with other programs on localhost.
SESSION_COOKIE_NAME = "paas_session"
CSRF_COOKIE_NAME = "paas_csrf"
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "allocation.web.unsaved.csrf_failure"
CSRF_TRUSTED_ORIGINS = setting.origins("CSRF_TRUSTED_ORIGINS")
BEHIND_PROXY = setting.flag("PAAS_BEHIND_PROXY", False)
if PRODUCTION and setting.flag("PAAS_HTTPS", True):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "allocation.api.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "allocation.api.conventions.AnswerAnyway",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_PAGINATION_CLASS": "allocation.api.conventions.Pages",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "allocation.api.conventions.Search",
    ],
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{setting.number('PAAS_API_REQUESTS_PER_MINUTE', 1200, least=1)}/minute"},
    "DEFAULT_SCHEMA_CLASS": "allocation.api.schema.Schema",
    "EXCEPTION_HANDLER": "allocation.api.errors.handle",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "PAAS",
    "DESCRIPTION": "Gives university classes their rooms. Send `Authorization: Bearer <token>`.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SCHEMA_PATH_PREFIX": r"/api/v1(/terms/\{term_id\})?",
    "POSTPROCESSING_HOOKS": [],
}

LANGUAGE_CODE = setting.choice("PAAS_LANGUAGE", "en", "pt-br")
LANGUAGES = [("en", "English"), ("pt-br", "Português")]
FORMAT_MODULE_PATH = "paas_site.formats"
LOCALE_PATHS = [PACKAGE_DIR.parent / "allocation" / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
TIME_ZONE = env.str("PAAS_TIME_ZONE", "") or "UTC"
if TIME_ZONE != "UTC" and TIME_ZONE not in available_timezones():
    raise ImproperlyConfigured(f'PAAS_TIME_ZONE is "{TIME_ZONE}". Set it to a name such as America/Sao_Paulo.')

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"class": "paas_site.logs.Redacting", "format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "waitress.queue": {"level": "ERROR"},
        "allocation": {"level": setting.choice("PAAS_LOG_LEVEL", "INFO", "DEBUG", "WARNING", "ERROR")},
    },
}

import os

SECRET_KEY = "only an example"
ROOT_URLCONF = "shop.views"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}

LOYALTY_URL = os.environ.get("LOYALTY_URL")
API_KEY = os.environ.get("API_KEY")
API_SECRET = os.environ.get("API_SECRET")

"""The server's settings. Each can be given in the environment as KALTPLAN_<NAME>."""

import ipaddress

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.store.database import default_url
from app.text.words import Country

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="KALTPLAN_", env_ignore_empty=True)

    database_url: str = Field(default_factory=default_url)
    allowed_hosts: str = ""
    """Names under which the server is reached, besides loopback, separated by commas."""
    trusted_proxies: str = ""
    """Addresses or networks whose X-Forwarded-For and -Proto are believed, separated by commas."""
    country: Country = "CH"
    """The office's, until an admin sets it on screen."""

    @field_validator("trusted_proxies")
    @classmethod
    def _networks(cls, text: str) -> str:
        entries = filter(None, (entry.strip() for entry in text.split(",")))
        return ",".join(str(ipaddress.ip_network(entry)) for entry in entries)

    @property
    def host_names(self) -> frozenset[str]:
        named = (name.strip().lower() for name in self.allowed_hosts.split(","))
        return frozenset((*LOOPBACK_NAMES, *filter(None, named)))

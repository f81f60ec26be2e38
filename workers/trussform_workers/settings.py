"""The settings of the whole product, read from TRUSSFORM_* variables."""

from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from trussform.errors import InputError

PREFIX = "TRUSSFORM_"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    home: Path = Field(default_factory=lambda: user_data_path("trussform", appauthor=False))
    url: str | None = None
    token: SecretStr | None = None
    flower: str = Field("5555", pattern=r"^([0-9]{1,5}|https?://\S+)$")
    database_url: str | None = Field(None, repr=False)
    broker_url: str | None = Field(None, repr=False)
    broker_prefix: str = "trussform:"
    lease_seconds: float = Field(40, ge=1)
    task_seconds: float = Field(86_400, gt=0)
    task_megabytes: int = Field(8_192, gt=0)
    attempts: int = Field(3, ge=1)
    queued_campaigns: int = Field(1_000, ge=1)

    @field_validator("home")
    @classmethod
    def _absolute(cls, home: Path) -> Path:
        return home.expanduser().absolute()

    @field_validator("token")
    @classmethod
    def _fits_a_header(cls, token: SecretStr | None) -> SecretStr | None:
        if token and not all("!" <= character <= "~" for character in token.get_secret_value()):
            raise ValueError("it must be printable ASCII, without spaces")
        return token

    @field_validator("broker_url")
    @classmethod
    def _is_redis(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "redis+socket://")):
            raise ValueError("it must start with redis://, rediss:// or redis+socket://")
        return url

    @property
    def database(self) -> str:
        from sqlalchemy import URL

        embedded = URL.create("sqlite", database=str(self.home / "trussform.db"))
        return self.database_url or embedded.render_as_string()

    @property
    def secret(self) -> str | None:
        return self.token.get_secret_value() if self.token else None


def read_settings() -> Settings:
    """Read the environment. The value of a wrong setting is not shown, as it may be a secret."""
    try:
        return Settings()
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        raise InputError(f"{PREFIX}{str(first['loc'][0]).upper()} is wrong: {cause}.") from None

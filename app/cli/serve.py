"""`kaltplan serve`."""

import os
from typing import Annotated

import typer

from app.cli.failures import DatabaseOption, reporting_database
from app.text.problems import InputError


def worker_app() -> object:
    """The application of one of several processes."""
    from app.web.application import create_app
    from app.web.collector import calm_collector

    app = create_app()
    calm_collector()
    return app


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    workers: Annotated[
        int, typer.Option(min=1, max=64, envvar="KALTPLAN_WORKERS", help="How many processes.")
    ] = 1,
    database: DatabaseOption = None,
) -> None:
    """Serve the browser app and the JSON API."""
    import uvicorn

    from app.store.accounts import any_account
    from app.store.migrate import open_database
    from app.web.application import create_app
    from app.web.collector import calm_collector
    from app.web.settings import Settings, is_loopback

    with reporting_database():
        settings = Settings(database_url=database) if database else Settings()
        settings.allowed_hosts += f",{host}"
        app = create_app(settings) if workers == 1 else None
        opened = app.state.database if app else open_database(settings.database_url)
        with opened.read() as connection:
            if not (is_loopback(host) or any_account(connection)):
                raise InputError("not_loopback", "host", host=host)
    calm_collector()
    address = f"[{host}]" if ":" in host else host
    typer.echo(f"Kaltplan: http://{address}:{port}/  (database: {opened.label})")
    if workers > 1:
        # Each process builds its own application, from the environment.
        opened.close()
        os.environ["KALTPLAN_DATABASE_URL"] = settings.database_url
        os.environ["KALTPLAN_ALLOWED_HOSTS"] = settings.allowed_hosts
    uvicorn.run(
        app or "app.cli.serve:worker_app",
        factory=workers > 1,
        workers=workers,
        # A process that is busy with a large project answers late, and must not be killed for it.
        timeout_worker_healthcheck=120,
        host=host,
        port=port,
        proxy_headers=bool(settings.trusted_proxies),
        forwarded_allow_ips=settings.trusted_proxies,
        log_level="warning",
        server_header=False,
    )

"""The `gameball-sandbox` command."""

from gameball_sandbox import server_package
lazy from mockserver import cli  # Resolved after `claim`.


def main() -> int:
    server_package.claim()
    return cli.main()


if __name__ == "__main__":
    raise SystemExit(main())

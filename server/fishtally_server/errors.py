"""Every way that Fishtally says no.

The message says what happened and what to do next. The command line prints it, the console shows
it, and the API sends it with the `code`, which is stable.
"""


class Refused(Exception):
    code = "refused"
    status = 400


class BadRequest(Refused):
    code = "bad_request"


class BadCode(Refused):
    code = "bad_code"
    status = 403


class BadToken(Refused):
    code = "bad_token"
    status = 401


class SignInNeeded(Refused):
    code = "sign_in_needed"
    status = 401


class NotAllowed(Refused):
    code = "not_allowed"
    status = 403


class NotFound(Refused):
    code = "not_found"
    status = 404


class AlreadyExists(Refused):
    code = "already_exists"
    status = 409


class TooLarge(Refused):
    code = "too_large"
    status = 413


class TooFast(Refused):
    code = "too_fast"
    status = 429

    def __init__(self, message: str, retry_after: int) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class CannotStore(Refused):
    code = "cannot_store"
    status = 503


class UnusableDatabase(Refused):
    code = "unusable_database"
    status = 503


class Fault(Refused):
    code = "fault"
    status = 500

"""Accounts, and one's own password."""

from fastapi import APIRouter, Request, Response

from search_api.http.accounts import list_accounts
from search_api.http.site import Librarian, Member
from web.rendering import render

router = APIRouter()


@router.get("/accounts")
def accounts(request: Request, visit: Librarian) -> Response:
    return render(request, "accounts.html", accounts=list_accounts(visit).accounts)


@router.get("/password")
def password(request: Request, _: Member) -> Response:
    return render(request, "password.html")

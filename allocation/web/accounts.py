"""Signing in, one's own account, and managing users."""

from axes.utils import reset as forget_failed_attempts
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from allocation.domain import accounts
from allocation.domain.errors import Refused
from allocation.models import Membership
from allocation.web import unsaved
from allocation.web.forms.accounts import FirstAccountForm, TokenForm, UserForm
from allocation.web.guards import UserRequest, signed_in, site_administrator_page
from allocation.web.listing import page_of, searched

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: object) -> dict[str, object]:
        context = super().get_context_data(
            first_run=not User.objects.exists(), has_provider=bool(settings.OIDC_ISSUER), **context
        )
        waiting = unsaved.waiting_page(self.request)
        return context | {"has_unsaved": bool(waiting), "next": context["next"] or waiting}


class ChoosePassword(auth_views.PasswordResetConfirmView):
    template_name = "accounts/choose_password.html"
    post_reset_login = True
    post_reset_login_backend = PASSWORD_BACKEND
    success_url = reverse_lazy("terms")

    def form_valid(self, form: "SetPasswordForm[User]") -> HttpResponse:
        forget_failed_attempts(username=form.user.username)
        return super().form_valid(form)


@never_cache
def welcome(request: HttpRequest, secret: str) -> HttpResponse:
    form = FirstAccountForm(request.POST if request.method == "POST" else None)
    if not accounts.is_welcome(secret):
        return render(request, "accounts/welcome.html", status=404)
    if form.is_valid():
        user = form.save(commit=False)
        try:
            accounts.create_first_account(secret, user)
        except Refused:
            return render(request, "accounts/welcome.html", status=404)
        login(request, user, PASSWORD_BACKEND)
        return redirect("terms")
    return render(request, "accounts/welcome.html", {"form": form})


@signed_in
@never_cache
def account(request: UserRequest) -> HttpResponse:
    password_form = PasswordChangeForm(request.user, request.POST if "old_password" in request.POST else None)
    password_form.fields["old_password"].widget.attrs.pop("autofocus")
    token_form, secret = TokenForm(request.POST if "name" in request.POST else None), None
    if password_form.is_valid():
        update_session_auth_hash(request, password_form.save())
        messages.success(request, _("Your password has been changed."))
        return redirect("account")
    if token_form.is_valid():
        secret = accounts.create_token(request.user, token_form.cleaned_data["name"])[1]
        token_form = TokenForm()
    return render(
        request, "accounts/account.html", {"password_form": password_form, "token_form": token_form, "secret": secret}
    )


@signed_in
@require_POST
def revoke_token(request: UserRequest, key: int) -> HttpResponse:
    get_object_or_404(request.user.api_tokens, pk=key).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("account")


@site_administrator_page
def user_list(request: UserRequest) -> HttpResponse:
    users = searched(request, User.objects.order_by("username"), ["username", "first_name", "last_name", "email"])
    roles = Prefetch("membership_set", Membership.objects.filter(term__deleted_at=None).select_related("term"))
    return render(request, "accounts/users.html", {"page": page_of(request, users.prefetch_related(roles))})


@site_administrator_page
@never_cache
def user_form(request: UserRequest, key: int | None = None) -> HttpResponse:
    person = User() if key is None else get_object_or_404(User, pk=key)
    form = UserForm(request.POST if request.method == "POST" else None, instance=person)
    if form.is_valid():
        try:
            accounts.save_user(person, by=request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        except ValidationError as error:
            form.add_error(None, error)
        else:
            if key is None:
                return _show_password_link(request, person)
            messages.success(request, _("Saved %(name)s.") % {"name": person})
            return redirect("users")
    return render(request, "accounts/user_form.html", {"form": form, "person": person})


@site_administrator_page
@require_POST
@never_cache
def reset_password(request: UserRequest, key: int) -> HttpResponse:
    return _show_password_link(request, get_object_or_404(User, pk=key))


def _show_password_link(request: HttpRequest, person: User) -> HttpResponse:
    context = {"person": person, "link": request.build_absolute_uri(accounts.password_link(person))}
    return render(request, "accounts/password_link.html", context)

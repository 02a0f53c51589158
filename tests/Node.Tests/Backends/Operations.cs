using Guardian.Client;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Policies;

namespace Guardian.Node.Tests.Backends;

/// <summary>One well-formed call of the client, and the same over HTTP.</summary>
/// <param name="ToStrangers">What a tenant is told when the account is another's; null when it may call.</param>
internal sealed record Operation(
    string? Name,
    Func<IGuardianClient, Task>? Call,
    string Method,
    string Route,
    object? Body = null,
    GuardianError? ToStrangers = GuardianError.NotEnrolled
)
{
    public static async Task<Operation[]> AllAsync(User user)
    {
        var (account, token, key) = (user.Address, user.Token.Address, Thief.FreshOwner().Key);
        var contact = new SignedBallot(
            await user.DraftAsync(new SetContact(new("x@example.org"), DateTimeOffset.UtcNow))
        );
        var freeze = await user.AnswerAsync(new Freeze());
        var (policy, answer) = (new Policy([Cap.OfShare(token, 100)]), Answer.Sign(freeze.Ballot, user.AnswerKey));
        const string Own = "/v1/accounts/{account}";
        return
        [
            new(
                "DraftAsync",
                client => client.DraftAsync(account, new Freeze()),
                "POST",
                "/v1/ballots",
                new { account, action = new Freeze() },
                null
            ),
            new(null, null, "POST", "/v1/typed-data", freeze.Ballot, null),
            new(
                "EnrolAsync",
                client => client.EnrolAsync(contact),
                "POST",
                "/v1/accounts",
                contact,
                GuardianError.AccountTaken
            ),
            new(
                "WatchAsync",
                client => client.WatchAsync(account, policy, new("x@example.org")),
                "POST",
                $"{Own}/watch",
                new { policy, contact = new Contact("x@example.org") },
                GuardianError.AccountTaken
            ),
            new("RemoveAsync", client => client.RemoveAsync(account), "DELETE", Own),
            new("ListAccountsAsync", client => client.ListAccountsAsync(), "GET", "/v1/accounts", null, null),
            new("GetStatusAsync", client => client.GetStatusAsync(account), "GET", Own),
            new("GetHeadroomAsync", client => client.GetHeadroomAsync(account), "GET", $"{Own}/headroom"),
            new(
                "CheckPaymentAsync",
                client => client.CheckPaymentAsync(account, token, 1u),
                "POST",
                $"{Own}/payment-checks",
                new { token, amount = "1" }
            ),
            new(
                "AskAheadAsync",
                client => client.AskAheadAsync(account, token, 1u),
                "POST",
                $"{Own}/grants",
                new { token, amount = "1" }
            ),
            new("DenyAsync", client => client.DenyAsync(account, 1), "POST", $"{Own}/denials", new { incident = 1 }),
            new(
                "ConfirmAsync",
                client => client.ConfirmAsync(account, 1),
                "POST",
                $"{Own}/confirmations",
                new { block = 1 }
            ),
            new(
                "AnswerAsync",
                client => client.AnswerAsync(account, 1u, answer),
                "POST",
                $"{Own}/answers",
                new { motion = "0x1", answer }
            ),
            new(
                "StartRecoveryAsync",
                client => client.StartRecoveryAsync(account, key),
                "POST",
                $"{Own}/recoveries",
                new { NewOwner = key }
            ),
            new(
                "CancelRecoveryAsync",
                client => client.CancelRecoveryAsync(account, 1u),
                "POST",
                $"{Own}/cancellations",
                new { recovery = "0x1" }
            ),
            new("SubmitAsync", client => client.SubmitAsync(freeze), "POST", "/v1/motions", freeze),
            new("GetEventsAsync", client => client.GetEventsAsync(0), "GET", "/v1/events", null, null),
        ];
    }

    public Task<Reply> SendAsync(Tenant tenant, User user, object? body = null) =>
        tenant.SendAsync(Method, Route.Replace("{account}", user.Address.ToString()), body ?? Body);
}

using Guardian.Client;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;
using Guardian.Starknet;

namespace WalletBackend;

/// <summary>What the wallet's app calls. The backend holds no key: the user's device signs.</summary>
internal static class AccountRoutes
{
    public static void MapAccounts(this IEndpointRouteBuilder routes)
    {
        // Enrolment has two steps. The device that holds the answer key signs the typed data between them.
        routes.MapPost("{account}/contact", async (string account, Contact contact, IGuardianClient guardian) =>
            ToSign(await guardian.DraftAsync(Address.Parse(account), new SetContact(contact, DateTimeOffset.UtcNow)))
        );
        routes.MapPost("", async (SignedBallot answered, IGuardianClient guardian) =>
            await guardian.EnrolAsync(answered)
        );

        routes.MapPost("{account}/watch", async (string account, Watch watch, IGuardianClient guardian) =>
            await guardian.WatchAsync(Address.Parse(account), new([Cap.OfShare(watch.Token, 5500)]), new(watch.Email))
        );
        routes.MapGet("{account}", async (string account, IGuardianClient guardian) =>
            await guardian.GetStatusAsync(Address.Parse(account))
        );
        routes.MapPost("{account}/payments", PreparePaymentAsync);
        routes.MapPost("{account}/answers", async (string account, Answered given, IGuardianClient guardian) =>
            await guardian.AnswerAsync(Address.Parse(account), given.Motion, given.Answer)
        );
        routes.MapPost("{account}/not-me/{incident}", async (string account, int incident, IGuardianClient guardian) =>
            await guardian.DenyAsync(Address.Parse(account), incident)
        );
    }

    /// <summary>Before the app sends a transfer: one that the cap would stop is put to the guardians first.</summary>
    private static async Task<Prepared> PreparePaymentAsync(
        string account,
        Payment payment,
        IGuardianClient guardian,
        CancellationToken cancellation
    )
    {
        var address = Address.Parse(account);
        var check = await guardian.CheckPaymentAsync(address, payment.Token, payment.Amount, cancellation);
        if (check.Verdict != PaymentVerdict.OverCap)
            return new(check, null);
        var motion = await guardian.AskAheadAsync(address, payment.Token, payment.Amount, cancellation);
        return new(check, ToSign(motion.Signed.Ballot));
    }

    private static Signable ToSign(Ballot ballot) => new(ballot, ballot.Hash(), ballot.ToTypedData());

    private sealed record Watch(Address Token, string Email);

    private sealed record Payment(Address Token, Amount Amount);

    private sealed record Answered(Felt Motion, Answer Answer);

    private sealed record Signable(Ballot Ballot, Felt Hash, string TypedData);

    private sealed record Prepared(PaymentCheck Check, Signable? ToSign);
}

using System.Text.Json;
using Guardian.Client;
using Guardian.Grains.Accounts;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Silo.Api;

/// <summary>
/// /v1: the client's interface over HTTP, and what a backend with no SDK of ours needs to get a signature.
/// </summary>
internal static class ApiRoutes
{
    private const string Account = "accounts/{account}";

    private static readonly QueryParameter Limit = new("limit", $"From 1 to {Backend.MaxPage}; by default 100.");

    public static void Map(ApiMapper api)
    {
        MapAccounts(api with { Tag = "Accounts" });
        MapPayments(api with { Tag = "Payments" });
        MapAnswers(api with { Tag = "Answers and recovery" });
        MapBallots(api with { Tag = "Ballots" });
        (api with { Tag = "Feed" }).Get(
            "events",
            new("getEvents", "Read the next events", "Ids count from 1 with no gaps. Events are kept for 30 days."),
            async call =>
            {
                var after = call.Query("after", 0L);
                var wait = TimeSpan.FromSeconds(call.Query("wait", 0));
                var events = await call.Backend.GetEventsAsync(after, call.Query("limit", 100), wait, call.Aborted);
                return new EventList(events, events is [.., var last] ? last.Id : after);
            },
            new("after", "The id of the last event handled; by default 0, for the oldest that is kept."),
            Limit,
            new("wait", $"Seconds to wait when there is none yet, up to {Backend.MaxWaitSeconds}; by default 0.")
        );
    }

    private static void MapAccounts(ApiMapper api)
    {
        api.Post(
            "accounts",
            new(
                "enrol",
                "Enrol a guarded account",
                "Takes a set_contact ballot. With the user's answer the motion is done at once, and the account is "
                    + "this backend's. Without, the user is sent a link at which to answer with passkeys."
            ),
            (ApiCall call, SignedBallot contact) => call.Backend.EnrolAsync(contact, call.Aborted)
        );
        api.Post(
            $"{Account}/watch",
            new(
                "watch",
                "Watch an account of any class",
                "Nothing is enforced. Again, it replaces policy and contact."
            ),
            (ApiCall call, Watch watch) =>
                call.Backend.WatchAsync(call.Account, watch.Policy, watch.Contact, call.Aborted)
        );
        api.Get(
            "accounts",
            new("listAccounts", "List this backend's accounts", "In ascending order, as far as the feed has come."),
            call => call.Backend.ListAccountsAsync(call.QueryAddress("after"), call.Query("limit", 100), call.Aborted),
            new("after", "The last page's next.", IsAddress: true),
            Limit
        );
        api.Get(
            Account,
            new("getStatus", "Read an account's status", "What the cluster holds. It does not read the chain."),
            call => call.Backend.GetStatusAsync(call.Account, call.Aborted)
        );
        api.Delete(
            Account,
            new("remove", "Remove an account", "Its cap and guardians stay. Refused during an incident or a proposal."),
            call => call.Backend.RemoveAsync(call.Account, call.Aborted)
        );
    }

    private static void MapPayments(ApiMapper api)
    {
        api.Get(
            $"{Account}/headroom",
            new(
                "getHeadroom",
                "Read each token's headroom",
                "From the chain, now. What may move is cap - spent, at most total.room, + grant."
            ),
            async call => new HeadroomList(await call.Backend.GetHeadroomAsync(call.Account, call.Aborted))
        );
        api.Post(
            $"{Account}/payment-checks",
            new(
                "checkPayment",
                "Check a payment before sending it",
                "It changes nothing. With `to`, it knows of trusted recipients."
            ),
            (ApiCall call, Payment payment) =>
                payment.To is { } to
                    ? call.Backend.CheckPaymentToAsync(call.Account, payment.Token, to, payment.Amount, call.Aborted)
                    : call.Backend.CheckPaymentAsync(call.Account, payment.Token, payment.Amount, call.Aborted)
        );
        api.Post(
            $"{Account}/grants",
            new("askAhead", "Ask ahead", "Grants the amount on top of the cap for 12 hours, once the user answers."),
            (ApiCall call, Payment payment) =>
                call.Backend.AskAheadAsync(call.Account, payment.Token, payment.Amount, call.Aborted)
        );
    }

    private static void MapAnswers(ApiMapper api)
    {
        api.Post(
            $"{Account}/denials",
            new("deny", "Say \"not me\"", "It can only lock, so it needs no signature."),
            (ApiCall call, Denial denial) => call.Backend.DenyAsync(call.Account, denial.Incident, call.Aborted)
        );
        api.Post(
            $"{Account}/confirmations",
            new(
                "confirm",
                "Say \"it was me\"",
                "Up to the status's block that the user was shown. The motion needs the user's answer; for a "
                    + "watch-only account there is none, and it holds at once."
            ),
            async (ApiCall call, Confirmation shown) =>
                new Confirmed(await call.Backend.ConfirmAsync(call.Account, shown.Block, call.Aborted))
        );
        api.Post(
            $"{Account}/answers",
            new("answer", "Answer a motion", "With an answer key's signature on the motion's hash."),
            (ApiCall call, MotionAnswer given) =>
                call.Backend.AnswerAsync(call.Account, given.Motion, given.Answer, call.Aborted)
        );
        api.Post(
            $"{Account}/recoveries",
            new(
                "startRecovery",
                "Start a recovery",
                "The guardians' escape to a new owner key, once the user answers. The motion's hash is its id."
            ),
            (ApiCall call, Recovery recovery) =>
                call.Backend.StartRecoveryAsync(call.Account, recovery.NewOwner, call.Aborted)
        );
        api.Post(
            $"{Account}/cancellations",
            new("cancelRecovery", "Cancel a recovery", "Or any other pending proposal, once the user answers."),
            (ApiCall call, Cancellation cancellation) =>
                call.Backend.CancelRecoveryAsync(call.Account, cancellation.Recovery, call.Aborted)
        );
    }

    private static void MapBallots(ApiMapper api)
    {
        api.Post(
            "ballots",
            new("draft", "Draft a ballot", "For any deployed Guardian account, good for an hour. It starts nothing."),
            async (ApiCall call, Draft draft) =>
                ToSign(await call.Backend.DraftAsync(draft.Account, draft.Action, call.Aborted))
        );
        api.Post(
            "typed-data",
            new("typedData", "Write a ballot as typed data", "Such as a motion's, for a device to show and sign."),
            (ApiCall _, Ballot ballot) => Task.FromResult(ToSign(ballot))
        );
        api.Post(
            "motions",
            new(
                "submit",
                "Submit a ballot",
                "Gathers the votes that it lacks, and relays it. Again, it adds signatures."
            ),
            (ApiCall call, SignedBallot ballot) => call.Backend.SubmitAsync(ballot, call.Aborted)
        );
    }

    private static Signable ToSign(Ballot ballot) =>
        new(ballot, Checked.Hash(new(ballot)), JsonElement.Parse(ballot.ToTypedData()));

    internal sealed record Watch(Policy Policy, Contact Contact);

    internal sealed record Payment(Address Token, Amount Amount, Address? To = null);

    internal sealed record Denial(int Incident);

    internal sealed record Confirmation(ulong Block);

    internal sealed record MotionAnswer(Felt Motion, Answer Answer);

    internal sealed record Recovery(PublicKey NewOwner);

    internal sealed record Cancellation(Felt Recovery);

    internal sealed record Draft(Address Account, AccountAction Action);

    internal sealed record Signable(Ballot Ballot, Felt Hash, JsonElement TypedData);

    internal sealed record Confirmed(Motion? Motion);

    internal sealed record HeadroomList(IReadOnlyList<Headroom> Headrooms);

    internal sealed record EventList(IReadOnlyList<FeedEvent> Events, long Next);
}

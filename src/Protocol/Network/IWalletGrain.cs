using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Network;

/// <summary>
/// The only grain that a client can call: the client's interface, with the caller's key. It keeps nothing, and its id
/// only picks a gateway. Released clients depend on these aliases and on the order of the arguments.
/// </summary>
[Alias("wallet")]
internal interface IWalletGrain : IGrainWithIntegerKey
{
    [Alias("draft")]
    Task<Ballot> DraftAsync(ApiKey key, Address account, Packed<AccountAction> action, CancellationToken cancellation);

    [Alias("enrol")]
    Task<Motion> EnrolAsync(ApiKey key, Packed<SignedBallot> contact, CancellationToken cancellation);

    [Alias("watch")]
    Task<AccountStatus> WatchAsync(
        ApiKey key,
        Address account,
        Packed<Policy> policy,
        Packed<Contact> contact,
        CancellationToken cancellation
    );

    [Alias("remove")]
    Task RemoveAsync(ApiKey key, Address account, CancellationToken cancellation);

    [Alias("accounts")]
    Task<AccountList> ListAccountsAsync(ApiKey key, Address? after, int limit, CancellationToken cancellation);

    [Alias("status")]
    Task<AccountStatus> GetStatusAsync(ApiKey key, Address account, CancellationToken cancellation);

    [Alias("headroom")]
    Task<IReadOnlyList<Headroom>> GetHeadroomAsync(ApiKey key, Address account, CancellationToken cancellation);

    [Alias("check-payment")]
    Task<PaymentCheck> CheckPaymentAsync(
        ApiKey key,
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    );

    [Alias("ask-ahead")]
    Task<Motion> AskAheadAsync(
        ApiKey key,
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    );

    [Alias("deny")]
    Task<AccountStatus> DenyAsync(ApiKey key, Address account, int incident, CancellationToken cancellation);

    [Alias("confirm")]
    Task<Motion?> ConfirmAsync(ApiKey key, Address account, ulong block, CancellationToken cancellation);

    [Alias("answer")]
    Task<Motion> AnswerAsync(
        ApiKey key,
        Address account,
        Felt motion,
        Packed<Answer> answer,
        CancellationToken cancellation
    );

    [Alias("start-recovery")]
    Task<Motion> StartRecoveryAsync(ApiKey key, Address account, PublicKey newOwner, CancellationToken cancellation);

    [Alias("cancel-recovery")]
    Task<Motion> CancelRecoveryAsync(ApiKey key, Address account, Felt recovery, CancellationToken cancellation);

    [Alias("submit")]
    Task<Motion> SubmitAsync(ApiKey key, Packed<SignedBallot> ballot, CancellationToken cancellation);

    [Alias("events")]
    Task<IReadOnlyList<FeedEvent>> GetEventsAsync(
        ApiKey key,
        long after,
        int limit,
        TimeSpan wait,
        CancellationToken cancellation
    );
}

/// <summary>Keeps the key out of whatever prints a call.</summary>
[GenerateSerializer]
[Immutable]
[Alias("api-key")]
internal sealed record ApiKey([property: Id(0)] string? Text)
{
    public override string ToString() => "***";
}

using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;
using Orleans.Concurrency;

namespace Guardian.Silo.Api;

/// <summary>The client's route. It runs on the gateway that the call came through.</summary>
[GrainType(Type)]
[StatelessWorker(1)]
[Reentrant]
internal sealed class WalletGrain(Backends backends) : Grain, IWalletGrain
{
    public const string Type = "wallet";

    public Task<Ballot> DraftAsync(
        ApiKey key,
        Address account,
        Packed<AccountAction> action,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.DraftAsync(account, action.Unpack(), cancellation), cancellation);

    public Task<Motion> EnrolAsync(ApiKey key, Packed<SignedBallot> contact, CancellationToken cancellation) =>
        RunAsync(key, backend => backend.EnrolAsync(contact.Unpack(), cancellation), cancellation);

    public Task<AccountStatus> WatchAsync(
        ApiKey key,
        Address account,
        Packed<Policy> policy,
        Packed<Contact> contact,
        CancellationToken cancellation
    ) =>
        RunAsync(
            key,
            backend => backend.WatchAsync(account, policy.Unpack(), contact.Unpack(), cancellation),
            cancellation
        );

    public Task RemoveAsync(ApiKey key, Address account, CancellationToken cancellation) =>
        RunAsync(
            key,
            async backend =>
            {
                await backend.RemoveAsync(account, cancellation);
                return true;
            },
            cancellation
        );

    public Task<AccountList> ListAccountsAsync(ApiKey key, Address? after, int limit, CancellationToken cancellation) =>
        RunAsync(key, backend => backend.ListAccountsAsync(after, limit, cancellation), cancellation);

    public Task<AccountStatus> GetStatusAsync(ApiKey key, Address account, CancellationToken cancellation) =>
        RunAsync(key, backend => backend.GetStatusAsync(account, cancellation), cancellation);

    public Task<IReadOnlyList<Headroom>> GetHeadroomAsync(
        ApiKey key,
        Address account,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.GetHeadroomAsync(account, cancellation), cancellation);

    public Task<PaymentCheck> CheckPaymentAsync(
        ApiKey key,
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.CheckPaymentAsync(account, token, amount, cancellation), cancellation);

    public Task<Motion> AskAheadAsync(
        ApiKey key,
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.AskAheadAsync(account, token, amount, cancellation), cancellation);

    public Task<AccountStatus> DenyAsync(ApiKey key, Address account, int incident, CancellationToken cancellation) =>
        RunAsync(key, backend => backend.DenyAsync(account, incident, cancellation), cancellation);

    public Task<Motion?> ConfirmAsync(ApiKey key, Address account, ulong block, CancellationToken cancellation) =>
        RunAsync(key, backend => backend.ConfirmAsync(account, block, cancellation), cancellation);

    public Task<Motion> AnswerAsync(
        ApiKey key,
        Address account,
        Felt motion,
        Packed<Answer> answer,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.AnswerAsync(account, motion, answer.Unpack(), cancellation), cancellation);

    public Task<Motion> StartRecoveryAsync(
        ApiKey key,
        Address account,
        PublicKey newOwner,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.StartRecoveryAsync(account, newOwner, cancellation), cancellation);

    public Task<Motion> CancelRecoveryAsync(
        ApiKey key,
        Address account,
        Felt recovery,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.CancelRecoveryAsync(account, recovery, cancellation), cancellation);

    public Task<Motion> SubmitAsync(ApiKey key, Packed<SignedBallot> ballot, CancellationToken cancellation) =>
        RunAsync(key, backend => backend.SubmitAsync(ballot.Unpack(), cancellation), cancellation);

    public Task<IReadOnlyList<FeedEvent>> GetEventsAsync(
        ApiKey key,
        long after,
        int limit,
        TimeSpan wait,
        CancellationToken cancellation
    ) => RunAsync(key, backend => backend.GetEventsAsync(after, limit, wait, cancellation), cancellation);

    private Task<T> RunAsync<T>(ApiKey? key, Func<Backend, Task<T>> call, CancellationToken cancellation) =>
        backends.RunAsync(key?.Text, call, cancellation);
}

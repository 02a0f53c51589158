using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Client;

internal sealed class GuardianClient(Connection connection, ApiKey key) : IGuardianClient
{
    public Task<Ballot> DraftAsync(Address account, AccountAction action, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.DraftAsync(key, account, Packed.Of(action), cancellation), cancellation);

    public Task<Motion> EnrolAsync(SignedBallot contact, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.EnrolAsync(key, Packed.Of(contact), cancellation), cancellation);

    public Task<AccountStatus> WatchAsync(
        Address account,
        Policy policy,
        Contact contact,
        CancellationToken cancellation
    ) =>
        connection.CallAsync(
            wallet => wallet.WatchAsync(key, account, Packed.Of(policy), Packed.Of(contact), cancellation),
            cancellation
        );

    public Task RemoveAsync(Address account, CancellationToken cancellation) =>
        connection.CallAsync(
            async wallet =>
            {
                await wallet.RemoveAsync(key, account, cancellation).ConfigureAwait(false);
                return true;
            },
            cancellation
        );

    public Task<AccountList> ListAccountsAsync(Address? after, int limit, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.ListAccountsAsync(key, after, limit, cancellation), cancellation);

    public Task<AccountStatus> GetStatusAsync(Address account, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.GetStatusAsync(key, account, cancellation), cancellation);

    public Task<IReadOnlyList<Headroom>> GetHeadroomAsync(Address account, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.GetHeadroomAsync(key, account, cancellation), cancellation);

    public Task<PaymentCheck> CheckPaymentAsync(
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    ) =>
        connection.CallAsync(
            wallet => wallet.CheckPaymentAsync(key, account, token, amount, cancellation),
            cancellation
        );

    public Task<Motion> AskAheadAsync(Address account, Address token, Amount amount, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.AskAheadAsync(key, account, token, amount, cancellation), cancellation);

    public Task<AccountStatus> DenyAsync(Address account, int incident, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.DenyAsync(key, account, incident, cancellation), cancellation);

    public Task<Motion?> ConfirmAsync(Address account, ulong block, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.ConfirmAsync(key, account, block, cancellation), cancellation);

    public Task<Motion> AnswerAsync(Address account, Felt motion, Answer answer, CancellationToken cancellation) =>
        connection.CallAsync(
            wallet => wallet.AnswerAsync(key, account, motion, Packed.Of(answer), cancellation),
            cancellation
        );

    public Task<Motion> StartRecoveryAsync(Address account, PublicKey newOwner, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.StartRecoveryAsync(key, account, newOwner, cancellation), cancellation);

    public Task<Motion> CancelRecoveryAsync(Address account, Felt recovery, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.CancelRecoveryAsync(key, account, recovery, cancellation), cancellation);

    public Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation) =>
        connection.CallAsync(wallet => wallet.SubmitAsync(key, Packed.Of(ballot), cancellation), cancellation);

    public Task<IReadOnlyList<FeedEvent>> GetEventsAsync(
        long after,
        int limit,
        TimeSpan wait,
        CancellationToken cancellation
    ) => connection.CallAsync(wallet => wallet.GetEventsAsync(key, after, limit, wait, cancellation), cancellation);
}

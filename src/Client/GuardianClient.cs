using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Client;

internal sealed class GuardianClient(IClusterClient cluster) : IGuardianClient
{
    public Task<AccountStatus> EnrolAsync(SignedBallot contact, CancellationToken cancellation) =>
        Grain(contact.Ballot.Account).EnrolAsync(contact, cancellation);

    public Task<AccountStatus> WatchAsync(
        Address account,
        Policy policy,
        Contact contact,
        CancellationToken cancellation
    ) => Grain(account).WatchAsync(policy, contact, cancellation);

    public Task<AccountStatus> AcknowledgeAsync(Address account, ulong block, CancellationToken cancellation) =>
        Grain(account).AcknowledgeAsync(block, cancellation);

    public Task<AccountStatus> GetStatusAsync(Address account, CancellationToken cancellation) =>
        Grain(account).GetStatusAsync(cancellation);

    public Task<AccountStatus> DenyAsync(Address account, int incident, CancellationToken cancellation) =>
        Grain(account).DenyAsync(incident, cancellation);

    public Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation) =>
        Grain(ballot.Ballot.Account).SubmitAsync(ballot, cancellation);

    private IAccountGrain Grain(Address account) => cluster.GetGrain<IAccountGrain>(account.ToString());
}

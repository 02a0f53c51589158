using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Network;

/// <summary>One account in a cluster, keyed by its address. Wallet backends reach it through the client.</summary>
[Alias("account")]
internal interface IAccountGrain : IGrainWithStringKey
{
    [Alias("enrol")]
    Task<AccountStatus> EnrolAsync(SignedBallot contact, CancellationToken cancellation = default);

    [Alias("watch")]
    Task<AccountStatus> WatchAsync(Policy policy, Contact contact, CancellationToken cancellation = default);

    [Alias("acknowledge")]
    Task<AccountStatus> AcknowledgeAsync(ulong block, CancellationToken cancellation = default);

    [Alias("status")]
    Task<AccountStatus> GetStatusAsync(CancellationToken cancellation = default);

    [Alias("deny")]
    Task<AccountStatus> DenyAsync(int incident, CancellationToken cancellation = default);

    [Alias("submit")]
    Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation = default);
}

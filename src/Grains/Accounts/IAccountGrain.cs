using Guardian.Grains.Following;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// One account, keyed by its address, as the rest of its own node sees it. A call that names a tenant is refused
/// unless the account is, or may become, that tenant's.
/// </summary>
[Alias("account")]
internal interface IAccountGrain : IGrainWithStringKey
{
    [Alias("enrol")]
    Task<Motion> EnrolAsync(string tenant, SignedBallot contact);

    [Alias("watch")]
    Task<AccountStatus> WatchAsync(string tenant, Policy policy, Contact contact);

    /// <summary>Enrols an account of a kind for which nothing is enforced. Again, it replaces policy and contact.</summary>
    [Alias("enrol-by-backend")]
    Task<AccountStatus> EnrolByBackendAsync(string kind, string tenant, Policy policy, Contact contact);

    /// <param name="standbyRank">The position of this node's own guardian, which stays on standby; null for none.</param>
    [Alias("remove")]
    Task RemoveAsync(string tenant, int? standbyRank);

    [Alias("status")]
    Task<AccountStatus> GetStatusAsync();

    [Alias("tenant-status")]
    Task<AccountStatus> GetStatusAsync(string tenant);

    /// <summary>With the chain as it stands now.</summary>
    [Alias("read-status")]
    Task<AccountStatus> ReadStatusAsync(string tenant);

    [Alias("check-payment")]
    Task<PaymentCheck> CheckPaymentAsync(string tenant, Address token, Amount amount);

    /// <summary>Null when the account is not enrolled.</summary>
    [Alias("summary")]
    Task<AccountSummary?> GetSummaryAsync();

    [Alias("deny")]
    Task DenyAsync(int incident);

    /// <summary>"It was me", for a watch-only account.</summary>
    [Alias("acknowledge")]
    Task AcknowledgeAsync(ulong block);

    [Alias("submit")]
    Task<Motion> SubmitAsync(SignedBallot ballot);

    /// <summary>Ends a motion that guardians have not yet carried.</summary>
    [Alias("withdraw")]
    Task<Motion> WithdrawAsync(Felt motion);

    /// <summary>Returns once the block is stored. A block that was stored before is ignored.</summary>
    [Alias("observe")]
    Task ApplyBlockAsync(Activity activity);

    /// <summary>Applies the account's part of the pre-confirmed block, replacing the previous one.</summary>
    [Alias("foresee")]
    Task ApplyPreConfirmedAsync(Activity? activity);

    /// <summary>Undoes every block after this one. It is safe to repeat.</summary>
    [Alias("rewind")]
    Task RewindAsync(ulong fork);

    /// <summary>
    /// The causes of the open or lately undone incident; none when there is none, or the account is not enrolled.
    /// </summary>
    [Alias("causes")]
    Task<IReadOnlyList<Cause>> GetCausesAsync();

    /// <summary>
    /// Receives a ballot that the user endorsed, on behalf of this node's guardian, which is on standby for the account
    /// from then on.
    /// </summary>
    /// <param name="answeredHere">Whether that guardian has checked the user's answer itself.</param>
    [Alias("witness")]
    Task ReceiveEndorsementAsync(SignedBallot endorsed, int standbyRank, bool answeredHere);

    /// <summary>Has this node send a lock that its guardian voted for, unless the node that asked does so soon.</summary>
    [Alias("back-up")]
    Task BackUpAsync(SignedBallot voted, bool answered, int rank);

    /// <summary>Whether a link with this token was sent, and has not expired.</summary>
    [Alias("admits")]
    Task<bool> AcceptsLinkAsync(string linkToken);

    /// <summary>
    /// Starts a motion on a ballot that this node drafted, or returns an open motion that asks for the same.
    /// </summary>
    /// <param name="askUser">False for a user who is on the page, and so needs no message about it.</param>
    [Alias("request")]
    Task<Motion> RequestAsync(Ballot ballot, bool askUser);

    /// <summary>Asks the guardians again now, since the user may just have answered one.</summary>
    [Alias("nudge")]
    Task RetryVotesAsync();

    /// <summary>
    /// Leases a notice for delivery. False when it has been delivered, or another consumer holds the lease.
    /// </summary>
    [Alias("claim")]
    Task<bool> LeaseNoticeAsync(string noticeId);

    /// <param name="failure">Null when the notice was delivered.</param>
    [Alias("report")]
    Task ReportDeliveryAsync(string noticeId, string? failure);
}

using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Client;

/// <summary>
/// A wallet backend's client for its cluster. It reaches that backend's own accounts only. Every call is safe to
/// repeat, and a failure is a <see cref="GuardianException"/>. No call takes a private key: the user's devices sign.
/// </summary>
/// <remarks>
/// A call that returns a <see cref="Motion"/> returns it as it starts; the feed and the status show it from then on.
/// One that needs the user's answer sends the user a link, or takes the answer by <see cref="AnswerAsync"/>.
/// </remarks>
public interface IGuardianClient
{
    /// <summary>A ballot for any deployed Guardian account, good for an hour. It starts nothing.</summary>
    Task<Ballot> DraftAsync(Address account, AccountAction action, CancellationToken cancellation = default);

    /// <summary>
    /// Enrols a deployed account with this cluster and with its guardians. The account is this backend's once the
    /// motion is done.
    /// </summary>
    /// <param name="contact">
    /// A ballot whose action is <see cref="SetContact"/>. With the user's answer it is done at once. Without, the user
    /// is sent a link, and it is done once a quorum of guardians has had a passkey's answer.
    /// </param>
    /// <param name="cancellation">Stops the waiting, though the call may still take effect.</param>
    Task<Motion> EnrolAsync(SignedBallot contact, CancellationToken cancellation = default);

    /// <summary>
    /// Watches an account of any class, with the same caps, incidents and messages, and nothing enforced. Calling it
    /// again replaces the policy and the contact. The backend is responsible for checking that the account is its
    /// user's.
    /// </summary>
    Task<AccountStatus> WatchAsync(
        Address account,
        Policy policy,
        Contact contact,
        CancellationToken cancellation = default
    );

    /// <summary>
    /// Removes an account from this backend. Its cap and its guardians stay. Refused while a guarded account has an
    /// open incident, a pending proposal or a motion on its way to the chain.
    /// </summary>
    Task RemoveAsync(Address account, CancellationToken cancellation = default);

    /// <summary>Up to 1,000 of this backend's accounts, as of the feed's latest event.</summary>
    Task<AccountList> ListAccountsAsync(
        Address? after = null,
        int limit = 100,
        CancellationToken cancellation = default
    );

    /// <summary>
    /// The account's status as the cluster has stored it. It does not read the chain, so it is cheap.
    /// </summary>
    Task<AccountStatus> GetStatusAsync(Address account, CancellationToken cancellation = default);

    /// <summary>Where each guarded token stands against its cap, read from the chain now.</summary>
    Task<IReadOnlyList<Headroom>> GetHeadroomAsync(Address account, CancellationToken cancellation = default);

    /// <summary>Whether a transfer would go through now, and whether the user would be asked about it.</summary>
    Task<PaymentCheck> CheckPaymentAsync(
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation = default
    );

    /// <summary>
    /// Asks the guardians to grant a payment's amount on top of the cap, for 12 hours. It needs the user's answer.
    /// </summary>
    Task<Motion> AskAheadAsync(Address account, Address token, Amount amount, CancellationToken cancellation = default);

    /// <summary>Passes on the user's "not me". It can only lock, so it needs no signature.</summary>
    Task<AccountStatus> DenyAsync(Address account, int incident, CancellationToken cancellation = default);

    /// <summary>"It was me", up to the <see cref="AccountStatus.Block"/> that the user was shown.</summary>
    /// <returns>A motion that needs the user's answer; null for a watch-only account, where it holds at once.</returns>
    Task<Motion?> ConfirmAsync(Address account, ulong block, CancellationToken cancellation = default);

    /// <summary>Gives a motion, named by its hash, an answer key's signature on that hash.</summary>
    Task<Motion> AnswerAsync(Address account, Felt motion, Answer answer, CancellationToken cancellation = default);

    /// <summary>
    /// Starts the guardians' escape to a new owner key, which freezes the account and completes by itself after the
    /// security period. It needs the user's answer, or else each guardian's approval by hand.
    /// </summary>
    /// <returns>A motion whose hash is the recovery's id.</returns>
    Task<Motion> StartRecoveryAsync(Address account, PublicKey newOwner, CancellationToken cancellation = default);

    /// <summary>Cancels a recovery, or any other pending proposal, by its id.</summary>
    /// <returns>
    /// A motion that needs the user's answer; or the recovery's own, failed, when guardians had not voted for it yet.
    /// </returns>
    Task<Motion> CancelRecoveryAsync(Address account, Felt recovery, CancellationToken cancellation = default);

    /// <summary>
    /// Any other action: asks the guardians for the votes that a ballot lacks, and relays it once it has enough.
    /// Submitting it again adds an answer or more votes.
    /// </summary>
    Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation = default);

    /// <summary>The next events of this backend's feed, which keeps them for 30 days.</summary>
    /// <param name="after">The id of the last event handled; 0 for the oldest that is kept.</param>
    /// <param name="limit">From 1 to 1,000.</param>
    /// <param name="wait">How long to wait when there is none yet; at most 20 s.</param>
    /// <param name="cancellation">Stops the waiting.</param>
    Task<IReadOnlyList<FeedEvent>> GetEventsAsync(
        long after,
        int limit = 100,
        TimeSpan wait = default,
        CancellationToken cancellation = default
    );
}

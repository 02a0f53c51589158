using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Client;

/// <summary>
/// A wallet backend's way into its cluster. Every call is safe to repeat, and a refusal is a
/// <see cref="GuardianException"/>. No call takes a private key: the user's devices sign.
/// </summary>
public interface IGuardianClient
{
    /// <summary>Starts to watch a deployed account, and has its guardians watch it too.</summary>
    /// <param name="contact">
    /// A ballot whose action is <see cref="SetContact"/>. With the user's answer it holds at once. Without, the user is
    /// sent a link, and it holds once a quorum of guardians has had a passkey's answer.
    /// </param>
    Task<AccountStatus> EnrolAsync(SignedBallot contact, CancellationToken cancellation = default);

    /// <summary>
    /// Watches an account of any class, with the same caps, incidents and messages, and nothing enforced. Calling it
    /// again replaces the policy and the contact. The backend answers for the account being its user's.
    /// </summary>
    Task<AccountStatus> WatchAsync(
        Address account,
        Policy policy,
        Contact contact,
        CancellationToken cancellation = default
    );

    /// <summary>"It was me", up to a block, for a watch-only account.</summary>
    Task<AccountStatus> AcknowledgeAsync(Address account, ulong block, CancellationToken cancellation = default);

    Task<AccountStatus> GetStatusAsync(Address account, CancellationToken cancellation = default);

    /// <summary>Passes on the user's "not me". It can only lock, so it needs no signature.</summary>
    Task<AccountStatus> DenyAsync(Address account, int incident, CancellationToken cancellation = default);

    /// <summary>
    /// Asks the guardians for the votes that a ballot lacks, and relays it once it has enough. Submitting it again adds
    /// an answer or more votes. With no answer, the user is sent a link at which to give one.
    /// </summary>
    /// <returns>The motion as it starts. <see cref="AccountStatus.Motions"/> shows it from then on.</returns>
    Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation = default);
}

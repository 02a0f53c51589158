using Guardian.Grains.Following;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>An account, as the rest of its own node sees it.</summary>
[Alias("watched-account")]
internal interface IWatchedAccountGrain : IAccountGrain
{
    /// <summary>Returns once the block is stored. A block that was stored before is ignored.</summary>
    [Alias("observe")]
    Task ObserveAsync(Activity activity);

    /// <summary>Shows the account's part of the pre-confirmed block, in place of the last one shown.</summary>
    [Alias("foresee")]
    Task ForeseeAsync(Activity? activity);

    /// <summary>Undoes every block after this one. It is safe to repeat.</summary>
    [Alias("rewind")]
    Task RewindAsync(ulong fork);

    /// <summary>
    /// The causes of the open or lately undone incident; none when there is none, or the account is not enrolled.
    /// </summary>
    [Alias("causes")]
    Task<IReadOnlyList<Cause>> GetCausesAsync();

    /// <summary>
    /// Takes in what the user has said to a guardian of this node, and watches the account from then on.
    /// </summary>
    /// <param name="answeredHere">Whether that guardian has checked the user's answer itself.</param>
    [Alias("witness")]
    Task WitnessAsync(SignedBallot endorsed, int standbyRank, bool answeredHere);

    /// <summary>Whether a link with this token was sent, and has not expired.</summary>
    [Alias("admits")]
    Task<bool> AdmitsAsync(string linkToken);

    /// <summary>Starts a motion for a user who is on the page already, and so needs no message about it.</summary>
    [Alias("request")]
    Task<Motion> RequestAsync(Ballot ballot);

    /// <summary>Asks the guardians again now, since the user may just have answered one.</summary>
    [Alias("nudge")]
    Task NudgeAsync();

    /// <summary>Takes a notice for delivery. False when it has been delivered, or another consumer has it.</summary>
    [Alias("claim")]
    Task<bool> ClaimAsync(string noticeId);

    /// <param name="failure">Null when the notice was delivered.</param>
    [Alias("report")]
    Task ReportAsync(string noticeId, string? failure);
}

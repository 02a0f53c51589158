using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Guardians;

/// <summary>A guardian, at this node or at another operator's. Both calls are safe to repeat.</summary>
[Alias("guardian-duties")]
internal interface IGuardian
{
    [Alias("ask")]
    Task<GuardianReply> AskAsync(SignedBallot request, CancellationToken cancellation = default);

    /// <summary>Passes on something that the user has said, such as a contact or "it was me".</summary>
    [Alias("tell")]
    Task ForwardAsync(SignedBallot endorsed, CancellationToken cancellation = default);
}

/// <summary>A vote, or why there is none.</summary>
internal sealed record GuardianReply(Vote? Vote = null, AbstentionKind? Abstention = null, string? Reason = null)
{
    public static GuardianReply No(AbstentionKind kind, string reason) => new(null, kind, reason);
}

/// <summary>How this node reaches each guardian. One that it finds in neither way votes by hand.</summary>
internal interface IGuardianDirectory
{
    IVoteSigner? FindSigner(PublicKey key);

    IGuardian? FindRemote(PublicKey key);
}

using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Guardian.Grains.Guardians;

/// <summary>
/// One guardian, keyed by its public key. It signs if this node holds the key, and otherwise calls the guardian's own
/// node.
/// </summary>
[Alias("guardian")]
internal interface IGuardianGrain : IGuardian, IGrainWithStringKey
{
    /// <summary>Votes on a ballot whose passkey answer this operator's own page has verified.</summary>
    [Alias("answer")]
    Task<GuardianReply> AnswerAsync(Ballot ballot, Felt passkeyHash, CancellationToken cancellation = default);
}

[GrainType("guardian")]
[Reentrant]
internal sealed class GuardianGrain(
    IGuardianDirectory guardianDirectory,
    IVoteLog log,
    RpcClient rpc,
    TimeProvider clock,
    ILogger<GuardianGrain> logger
) : Grain, IGuardianGrain
{
    private PublicKey Key => PublicKey.Parse(this.GetPrimaryKeyString());

    private LocalGuardian? Local =>
        guardianDirectory.FindSigner(Key) is { } signer
            ? new(signer, log, rpc.Urgent, GrainFactory, clock, logger)
            : null;

    private IGuardian? Guardian => Local ?? guardianDirectory.FindRemote(Key);

    public Task<GuardianReply> AskAsync(SignedBallot request, CancellationToken cancellation) =>
        Guardian?.AskAsync(request, cancellation)
        ?? Task.FromResult(GuardianReply.No(AbstentionKind.VotesByHand, "This guardian votes by hand."));

    public Task ForwardAsync(SignedBallot endorsed, CancellationToken cancellation) =>
        Guardian?.ForwardAsync(endorsed, cancellation) ?? Task.CompletedTask;

    public Task<GuardianReply> AnswerAsync(Ballot ballot, Felt passkeyHash, CancellationToken cancellation) =>
        Local?.AnswerAsync(ballot, passkeyHash, cancellation)
        ?? throw new InvalidOperationException("This node does not hold that guardian's key.");
}

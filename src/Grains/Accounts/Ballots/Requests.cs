using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Motions whose ballots this node drafts. Each draft has a new salt, so a repeated request is recognised by its
/// action.
/// </summary>
internal static class Requests
{
    /// <summary>A ballot with less time left than this is of no use to a user who asks again.</summary>
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromMinutes(10);

    /// <param name="hash">The ballot's, and afterwards the motion's.</param>
    public static AccountRecord Request(
        this AccountRecord record,
        Ballot ballot,
        ref Felt hash,
        bool askUser,
        RuleContext context
    )
    {
        // Until a contact is proven, a link may be a stranger's.
        if (record.Contact is null)
            throw TenancyRules.NotEnrolled(record.Chain.Address);

        var same = record.Guardianship.Motions.FindLast(motion =>
            !motion.Automatic && AsksTheSame(motion.Signed.Ballot, ballot) && record.IsAlive(motion, context)
        );
        if (same is null)
            return record.Submit(new(ballot), hash, askUser, context);
        hash = same.Hash;
        return record;
    }

    public static AccountRecord Withdraw(this AccountRecord record, Felt hash)
    {
        var motion = record.MotionOf(hash);
        return motion switch
        {
            { Signed.Ballot.Action: not Propose } => throw NoSuchMotion(hash),
            { Stage: MotionStage.Voting } => record.Fail(motion, "It was withdrawn."),
            { Stage: MotionStage.Failed } => record,
            _ when motion.IsUnsettled() => throw new GuardianException(
                GuardianError.Unavailable,
                "It is on its way to the chain. Try again."
            ),
            _ => throw new GuardianException(GuardianError.NoSuchMotion, $"{hash} is no longer pending."),
        };
    }

    public static Motion MotionOf(this AccountRecord record, Felt hash) =>
        record.Guardianship.Motions.Find(motion => motion.Hash == hash) ?? throw NoSuchMotion(hash);

    public static GuardianException NoSuchMotion(Felt hash) =>
        new(GuardianError.NoSuchMotion, $"The account has no such motion or proposal: {hash}.");

    private static bool AsksTheSame(Ballot one, Ballot other) =>
        one.Confirms == other.Confirms
        && (
            one.Action is Grant grant && other.Action is Grant again
                ? grant == again with { Until = grant.Until }
                : one.Action == other.Action
        );

    private static bool IsAlive(this AccountRecord record, Motion motion, RuleContext context) =>
        motion.Stage switch
        {
            MotionStage.Voting => motion.Signed.Ballot.Epoch == record.Chain.Epoch
                && motion.Signed.Ballot.Expiry
                    > Guardians.BallotValidity.Later(record.Chain.Now, context.Now) + TimeToAnswer,
            MotionStage.Relaying => true,
            _ => record.Chain.Proposals.Any(proposal => proposal.Id == motion.Hash),
        };
}

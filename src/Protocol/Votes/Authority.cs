using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;

namespace Guardian.Protocol.Votes;

/// <summary>Says when there are votes enough to send. The contract alone decides whether they count.</summary>
internal static class Authority
{
    /// <summary>Whether these keys, had they all voted, would carry the action.</summary>
    public static bool IsMet(AccountState account, AccountAction action, IEnumerable<PublicKey> voters)
    {
        var parties = voters.Distinct().Select(account.PartyOf).ToList();
        var guardians = parties.Count(party => party == Party.Quorum);
        var (owner, recovery) = (parties.Contains(Party.Owner), parties.Contains(Party.Recovery));
        var quorum = guardians >= account.Guardians.Quorum;
        var ownerAlone = owner && !account.IsRotated;
        var twoParties = (owner && recovery) || (quorum && (owner || recovery));
        return action switch
        {
            Freeze => ownerAlone || recovery || guardians > 0,
            Rotate or Confirm or SetContact or Propose { Party: Party.Quorum } => quorum,
            Grant => quorum || twoParties,
            RemoveCall => account.IsRotated ? recovery : owner,
            // Any other key's vote would end the idleness that this needs.
            Propose { Party: Party.Owner, Change: NewOwnerKey } when account.DisplacedMayPropose => owner
                && !recovery
                && guardians == 0,
            Propose { Party: Party.Owner } => ownerAlone,
            Propose { Party: Party.Recovery } => recovery,
            CancelProposal { Party: Party.Quorum } => quorum || recovery || (owner && guardians > 0),
            CancelProposal => quorum || recovery || ownerAlone,
            _ => twoParties,
        };
    }
}

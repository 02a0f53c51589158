using Guardian.Grains.Following;
using Guardian.Grains.Kinds;
using Guardian.Protocol.Policies;

namespace Guardian.Grains.Accounts;

/// <summary>What to read of an account.</summary>
/// <param name="EnrolledPolicy">The policy to use for a kind of account that has none on the chain.</param>
internal sealed record Query(Address Account, IAccountKind Kind, Policy? EnrolledPolicy = null)
{
    /// <summary>A token can name any number of spenders in one block, and each costs a call.</summary>
    private const int MaxNewAllowances = 256;

    public IEnumerable<(Address Token, Address Spender)> Allowances { get; init; } = [];

    public IEnumerable<Felt> Ballots { get; init; } = [];

    public static Query For(AccountRecord record) =>
        new(record.Chain.Address, record.Kind, record.Chain.Policy)
        {
            Allowances = record.Ledger.Allowances.Select(open => (open.Token, open.Spender)),
            Ballots = record
                .Guardianship.Motions.Where(motion => motion.IsUnsettled() && motion.Signed.Ballot.Action.IsOnChain)
                .Select(motion => motion.Hash),
        };

    /// <summary>
    /// Used for every block, so it reads only the 8 largest allowances. Otherwise a thief could give hundreds of tiny
    /// ones to slow the node down.
    /// </summary>
    public static Query Brief(AccountRecord record) =>
        For(record) with
        {
            Allowances = record
                .Ledger.Allowances.OrderByDescending(open => open.Given)
                .Take(8)
                .Select(open => (open.Token, open.Spender)),
        };

    /// <summary>Also asks for the allowances that these blocks gave of tokens with a cap.</summary>
    public Query With(Policy policy, params IEnumerable<Activity> activities) =>
        this with
        {
            Allowances = Allowances.Concat(
                activities
                    .SelectMany(activity => activity.Transactions)
                    .SelectMany(transaction => transaction.Tokens)
                    .Where(token => token.IsApproval && policy.CapOf(token.Token) is not null)
                    .OrderByDescending(token => token.Amount)
                    .Select(token => (token.Token, token.To))
                    .Take(MaxNewAllowances)
            ),
        };
}

using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol.Accounts;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Kinds;

/// <summary>
/// What differs between kinds of account: how one is read, what its events mean, and what can be done about an
/// incident. Tenancy, the ledger, incidents, messages and reorgs are shared. A new kind is a folder beside this file
/// and a line in <see cref="AccountKinds.BuiltIn"/>. Everything but the two reads must be a pure function.
/// </summary>
internal interface IAccountKind
{
    /// <summary>Stored with each account, so it never changes.</summary>
    string Name { get; }

    /// <summary>
    /// True when a contract holds the policy and guardians can act on it. Otherwise the backend gives the policy and
    /// speaks for the user, and the node can only warn.
    /// </summary>
    bool IsEnforced { get; }

    /// <summary>Reads the account at one block.</summary>
    Task<Reading> ReadAsync(RpcClient rpc, Query query, ulong block);

    /// <summary>Reads what a new record needs, and returns the function that builds it.</summary>
    async Task<Func<RuleContext, AccountRecord>> ReadNewAsync(RpcClient rpc, Query query, ulong block)
    {
        var reading = await ReadAsync(rpc, query, block);
        return context => ChainUpdates.Start(this, reading, context);
    }

    /// <summary>Null for a token that has no cap, or could not be read.</summary>
    Headroom? HeadroomOf(AccountRecord record, Address token) =>
        record.Headrooms.Find(headroom => headroom.Token == token);

    /// <summary>Whether a transaction is worth a reading and a write.</summary>
    bool IsAffectedBy(AccountRecord record, AccountTransaction transaction) => transaction.Affects(record.Chain.Policy);

    /// <summary>Counts a transaction's outflow, and raises or resolves the causes that its events show.</summary>
    /// <param name="reading">The account at the end of the transaction's block.</param>
    AccountRecord Apply(
        AccountRecord record,
        AccountTransaction transaction,
        ChainPosition at,
        Reading reading,
        RuleContext context
    );

    /// <summary>Applies a block from what the record holds already. Null when the chain must be read.</summary>
    AccountRecord? TryApplyWithoutRpc(AccountRecord record, Activity activity, RuleContext context) => null;

    /// <summary>
    /// Starts what the incident calls for. It runs after every event, and returns the same record when there is nothing
    /// to start.
    /// </summary>
    AccountRecord Defend(AccountRecord record, RuleContext context) => record;

    /// <summary>What is weak about the account, for its status.</summary>
    IEnumerable<string> Warnings(AccountRecord record) => [];
}

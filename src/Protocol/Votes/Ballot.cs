using System.Security.Cryptography;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Keys;
using Guardian.Starknet.Messages;

namespace Guardian.Protocol.Votes;

/// <summary>An action, bound to one chain, account and epoch. Votes and answers are signatures on its hash.</summary>
/// <param name="Expiry">The last second at which votes count.</param>
public sealed record Ballot(
    Felt ChainId,
    Address Account,
    AccountAction Action,
    ulong Epoch,
    Felt Salt,
    DateTimeOffset Expiry
)
{
    // "me", in the top limb of a salt whose next limbs are a block's number and the low 64 bits of its hash.
    private const ulong ConfirmingSalt = 0x6d65;

    /// <summary>
    /// The block up to which the user says "it was me". It rides in the salt, so that one answer both confirms and
    /// grants, and the contract need not know of it.
    /// </summary>
    public ulong? Confirms => Salt.ToLimbs() is (_, _, var block, ConfirmingSalt) ? block : null;

    /// <summary>A ballot with a fresh salt, for the account's present epoch.</summary>
    /// <param name="lifetime">One hour by default.</param>
    public static Ballot For(AccountState account, AccountAction action, TimeSpan? lifetime = null)
    {
        var expiry = account.NowOrClock() + (lifetime ?? TimeSpan.FromHours(1));
        var salt = BitConverter.ToUInt128(RandomNumberGenerator.GetBytes(16));
        return new(account.ChainId, account.Address, action, account.Epoch, salt, expiry);
    }

    /// <summary>This ballot, also saying that all that the account did up to a block was the user's doing.</summary>
    /// <param name="blockHash">Keeps anyone from having the user confirm a block that is still to come.</param>
    public Ballot Confirming(ulong block, Felt blockHash) =>
        this with
        {
            Salt = Felt.FromLimbs(Salt.ToLimbs().L0, blockHash.ToLimbs().L0, block, ConfirmingSalt),
        };

    internal bool NamesBlock(Felt blockHash) => Salt.ToLimbs().L1 == blockHash.ToLimbs().L0;

    /// <summary>The SNIP-12 revision 1 JSON, which any wallet or SDK can show and sign.</summary>
    public string ToTypedData() => BallotTypedData.Write(this).ToJsonString();

    /// <exception cref="FormatException">A value is out of its range.</exception>
    public Felt Hash() => TypedData.Parse(ToTypedData()).MessageHash(Account);

    public Vote Sign(PrivateKey key) => new(key.PublicKey, key.Sign(Hash()));

    /// <summary>The call that carries the action out. Any account may send it.</summary>
    public Call ToCall(params IEnumerable<Vote> votes) => ToCalls(votes)[^1];

    /// <summary>The whole transaction: any calls that the votes' kinds of key need, and then the action's.</summary>
    internal IReadOnlyList<Call> ToCalls(IEnumerable<Vote> votes, KeyKinds? kinds = null)
    {
        var (approvals, listed) = (kinds ?? KeyKinds.Known).Submit(this, votes);
        return [.. approvals, ActionCalls.For(this, listed)];
    }

    /// <summary>What <c>is_valid_signature</c> takes, when the action is <see cref="SignMessage"/>.</summary>
    public IReadOnlyList<Felt> ToMessageSignature(params IEnumerable<Vote> votes) =>
        Calldata.Of(this, KeyKinds.Known.Submit(this, votes).Votes);
}

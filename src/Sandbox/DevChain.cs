using System.Text.Json;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;

namespace Guardian.Sandbox;

/// <summary>Controls a development chain, which may be the sandbox or starknet-devnet.</summary>
internal sealed class DevChain(RpcClient rpc)
{
    /// <summary>The fee token, at the same address as on mainnet.</summary>
    public static Address Strk => Network.Strk;

    public static Address Eth => Network.Eth;

    /// <summary>The funded accounts that the chain starts with.</summary>
    public async Task<IReadOnlyList<SendingAccount>> GetAccountsAsync(CancellationToken cancellation = default)
    {
        var accounts = await rpc.RequestAsync("devnet_getPredeployedAccounts", new { }, cancellation);
        return
        [
            .. accounts
                .EnumerateArray()
                .Select(account => new SendingAccount(
                    rpc,
                    account.GetProperty("address").Deserialize<Address>(),
                    PrivateKey.Parse(account.GetProperty("private_key").GetString())
                )),
        ];
    }

    /// <summary>Gives an address STRK, in a block of its own, and returns its new balance. Both are in fri.</summary>
    public Task<Amount> MintAsync(Address address, Amount amount, CancellationToken cancellation = default) =>
        MintAsync(address, amount, "FRI", cancellation);

    /// <summary>The same for ETH, in wei.</summary>
    public Task<Amount> MintEthAsync(Address address, Amount amount, CancellationToken cancellation = default) =>
        MintAsync(address, amount, "WEI", cancellation);

    /// <summary>Moves the clock on, by whole seconds, and closes a block so that contracts see the new time.</summary>
    public Task AdvanceTimeAsync(TimeSpan time, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero);
        return rpc.RequestAsync("devnet_increaseTime", new { time = (long)time.TotalSeconds }, cancellation);
    }

    /// <summary>Closes a block at exactly this time, which the next transaction then sees.</summary>
    public Task SetTimeAsync(DateTimeOffset time, CancellationToken cancellation = default) =>
        rpc.RequestAsync("devnet_setTime", new { time = time.ToUnixTimeSeconds() }, cancellation);

    /// <summary>Closes an empty block, and returns its hash.</summary>
    public async Task<Felt> CreateBlockAsync(CancellationToken cancellation = default) =>
        (await rpc.RequestAsync("devnet_createBlock", null, cancellation))
            .GetProperty("block_hash")
            .Deserialize<Felt>();

    /// <summary>Undoes this block and all after it, as a reorg does, and returns their hashes, newest first.</summary>
    public async Task<IReadOnlyList<Felt>> AbortBlocksAsync(ulong firstBlock, CancellationToken cancellation = default)
    {
        var parameters = new { starting_block_id = new { block_number = firstBlock } };
        var reply = await rpc.RequestAsync("devnet_abortBlocks", parameters, cancellation);
        return reply.GetProperty("aborted").Deserialize<Felt[]>()!;
    }

    private async Task<Amount> MintAsync(Address address, Amount amount, string unit, CancellationToken cancellation)
    {
        // The amount is a JSON number, however large.
        var parameters = new
        {
            address,
            amount = JsonElement.Parse(amount.ToString()),
            unit,
        };
        var reply = await rpc.RequestAsync("devnet_mint", parameters, cancellation);
        return Amount.Parse(reply.GetProperty("new_balance").GetString());
    }
}

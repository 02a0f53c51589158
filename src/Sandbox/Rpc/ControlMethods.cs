using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Sandbox.Blocks;
using Guardian.Sandbox.Execution;
using Guardian.Sandbox.State;
using Guardian.Starknet.Transactions;
using static Guardian.Sandbox.Rpc.RpcJson;

namespace Guardian.Sandbox.Rpc;

/// <summary>The methods of starknet-devnet that give out funds and control time and blocks.</summary>
internal sealed class ControlMethods(SandboxChain chain)
{
    private static readonly ResourceBounds MintBounds = new(
        new(0, Network.GasPrice),
        new(100_000_000, Network.GasPrice),
        new(10_000, Network.GasPrice)
    );

    public Method[] All =>
        [
            new("devnet_getPredeployedAccounts", ["with_balance"], request => new JsonArray([
                .. Genesis.Accounts.Select(account => Describe(account, request.Get("with_balance", false))),
            ])),
            new("devnet_mint", ["address", "amount", "unit"], Mint),
            new("devnet_increaseTime", ["time"], IncreaseTime),
            new("devnet_setTime", ["time", "generate_block"], SetTime),
            new("devnet_createBlock", [], _ => new JsonObject { ["block_hash"] = Hex(chain.AddEmptyBlock().Hash) }),
            new("devnet_abortBlocks", ["starting_block_id"], Abort),
        ];

    private static ulong Seconds(Arguments request, ulong most) =>
        request.Get<ulong>("time") is var time && time <= most
            ? time
            : throw RpcError.InvalidParams("time would take the chain past the year 9999.");

    /// <summary>
    /// JavaScript writes a thousand tokens as 1e+21, so exponents are allowed, once known to be small.
    /// </summary>
    private static Amount ReadAmount(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number
        && json.TryGetDouble(out var rough)
        && rough is >= 0 and < 1e77
        && BigInteger.TryParse(json.GetRawText(), NumberStyles.Float, CultureInfo.InvariantCulture, out var exact)
            ? Amount.FromBigInteger(exact)
            : throw RpcError.InvalidParams("amount must be a whole JSON number, from 0 to below 10^77.");

    private JsonObject Describe(GenesisAccount account, bool withBalance)
    {
        return new()
        {
            ["address"] = Hex(account.Address),
            ["public_key"] = Hex(account.Key.PublicKey),
            ["private_key"] = Hex(account.Secret),
            ["initial_balance"] = Genesis.InitialBalance.ToString(),
            ["balance"] = withBalance
                ? new JsonObject { ["eth"] = Held(Network.Eth, "WEI"), ["strk"] = Held(Network.Strk, "FRI") }
                : null,
        };

        JsonObject Held(Address token, string unit) =>
            new() { ["amount"] = BalanceOf(token, account.Address), ["unit"] = unit };
    }

    private JsonObject Mint(Arguments request)
    {
        var (recipient, unit) = (request.Get<Address>("address"), request.Get("unit", "FRI"));
        var token = unit switch
        {
            "FRI" => Network.Strk,
            "WEI" => Network.Eth,
            _ => throw RpcError.InvalidParams("unit must be FRI or WEI."),
        };
        var amount = ReadAmount(request["amount"]);
        var faucet = Genesis.Faucet;
        var mint = Call.Of(token, "mint", recipient, amount.Low, amount.High);
        var body = new InvokeTransaction(faucet.Address, Call.Multicall(mint))
        {
            Nonce = chain.StateAfter(chain.Latest)[StateKey.Nonce(faucet.Address)],
            Bounds = MintBounds,
        };
        var signed = new HashedTransaction(
            body with
            {
                Signature = faucet.Key.SignTransaction(body.Hash(Network.ChainId)),
            }
        );
        return chain.Include(signed).RevertReason is { } reason
            ? throw RpcError.Other($"Minting reverted: {reason}")
            : new()
            {
                ["new_balance"] = BalanceOf(token, recipient),
                ["unit"] = unit,
                ["tx_hash"] = Hex(signed.Hash),
            };
    }

    private string BalanceOf(Address token, Address account)
    {
        var halves = chain.Call(chain.StateAfter(chain.Latest), Call.Of(token, "balance_of", account)).Data;
        return Amount.FromFelts(halves[0], halves[1]).ToString();
    }

    private JsonObject IncreaseTime(Arguments request)
    {
        var seconds = Seconds(request, ChainClock.Latest - Math.Min(chain.Clock.Now, ChainClock.Latest));
        chain.Clock.Advance(seconds);
        return new() { ["timestamp_increased_by"] = seconds, ["block_hash"] = Hex(chain.AddEmptyBlock().Hash) };
    }

    private JsonObject SetTime(Arguments request)
    {
        var (time, withBlock) = (Seconds(request, ChainClock.Latest), request.Get("generate_block", true));
        chain.Clock.Set(time);
        var hash = withBlock ? Hex(chain.AddEmptyBlock().Hash) : null;
        return new() { ["block_timestamp"] = time, ["block_hash"] = hash };
    }

    private JsonObject Abort(Arguments request)
    {
        var id = request["starting_block_id"];
        if (BlockIds.IsPreConfirmed(id))
            throw new UnsupportedException("aborting the pre-confirmed block, which is always empty");
        var first = chain.TryFind(id) ?? throw RpcError.Other("No block found");
        return first.Number == 0
            ? throw RpcError.Other("Genesis block can't be aborted")
            : new() { ["aborted"] = Hex(chain.Abort(first).Select(block => block.Hash)) };
    }
}

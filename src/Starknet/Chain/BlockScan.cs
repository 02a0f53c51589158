using Guardian.Starknet.Json;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Chain;

/// <summary>
/// The fast path for reading a block. It gives up on unusual JSON, and otherwise returns exactly what
/// <see cref="Block.Read"/> does.
/// </summary>
internal static class BlockScan
{
    public static Block Read(ref JsonScanner json)
    {
        ulong? number = null,
            timestamp = null;
        Felt? hash = null,
            parent = null;
        Finality? finality = null;
        Address? sequencer = null;
        List<BlockTransaction>? transactions = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("block_number"u8))
                number = json.UInt64();
            else if (name.SequenceEqual("timestamp"u8))
                timestamp = json.UInt64();
            else if (name.SequenceEqual("block_hash"u8))
                hash = json.Felt();
            else if (name.SequenceEqual("parent_hash"u8))
                parent = json.Felt();
            else if (name.SequenceEqual("status"u8))
                finality = TransactionStatus.FinalityNamed(json.Text());
            else if (name.SequenceEqual("sequencer_address"u8))
                sequencer = json.Address();
            else if (name.SequenceEqual("transactions"u8))
                transactions = Entries(ref json);
            else
                json.Skip();
        }

        var header = new BlockHeader(
            Required(number),
            hash,
            hash is null ? null : Required(parent),
            Required(timestamp),
            hash is null ? Finality.PreConfirmed : Required(finality),
            sequencer
        );
        return new(
            header.WithFingerprint(Required(transactions).Select(entry => entry.Receipt.TransactionHash)),
            transactions!
        );
    }

    private static List<BlockTransaction> Entries(ref JsonScanner json)
    {
        List<BlockTransaction> entries = [];
        for (json.EnterArray(); json.NextItem(); )
        {
            ChainTransaction? transaction = null;
            Receipt? receipt = null;
            for (json.EnterObject(); json.NextProperty(out var name); )
            {
                if (name.SequenceEqual("transaction"u8))
                    transaction = Transaction(ref json);
                else if (name.SequenceEqual("receipt"u8))
                    receipt = Receipt(ref json);
                else
                    json.Skip();
            }

            entries.Add(new(Required(transaction) with { Hash = Required(receipt).TransactionHash }, receipt!));
        }

        return entries;
    }

    private static ChainTransaction Transaction(ref JsonScanner json)
    {
        string? type = null;
        Felt version = default;
        Felt? nonce = null;
        Address? sender = null,
            contract = null;
        Felt[] calldata = [];
        ResourceBounds? bounds = null;
        ulong? tip = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("type"u8))
                type = json.Text();
            else if (name.SequenceEqual("version"u8))
                version = json.Felt();
            else if (name.SequenceEqual("nonce"u8))
                nonce = json.Felt();
            else if (name.SequenceEqual("sender_address"u8))
                sender = json.Address();
            else if (name.SequenceEqual("contract_address"u8))
                contract = json.Address();
            else if (name.SequenceEqual("calldata"u8))
                calldata = json.Felts();
            else if (name.SequenceEqual("resource_bounds"u8))
                bounds = Bounds(ref json);
            else if (name.SequenceEqual("tip"u8))
                tip = Hex64(ref json);
            else
                json.Skip();
        }

        return new(default, Required(type), version, sender ?? (type == "INVOKE" ? contract : null), nonce, calldata)
        {
            Offer = bounds is { } offered ? (offered, Required(tip)) : null,
        };
    }

    private static ResourceBounds Bounds(ref JsonScanner json)
    {
        ResourceBound? l1 = null,
            l2 = null,
            data = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("l1_gas"u8))
                l1 = Bound(ref json);
            else if (name.SequenceEqual("l2_gas"u8))
                l2 = Bound(ref json);
            else if (name.SequenceEqual("l1_data_gas"u8))
                data = Bound(ref json);
            else
                json.Skip();
        }

        return new(Required(l1), Required(l2), data ?? default);
    }

    private static ResourceBound Bound(ref JsonScanner json)
    {
        ulong? amount = null;
        UInt128? price = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("max_amount"u8))
                amount = Hex64(ref json);
            else if (name.SequenceEqual("max_price_per_unit"u8))
                price = json.Felt().TryToUInt128(out var value) ? value : throw JsonScanner.GiveUp();
            else
                json.Skip();
        }

        return new(Required(amount), Required(price));
    }

    private static ulong Hex64(ref JsonScanner json) =>
        json.Felt().TryToUInt64(out var value) ? value : throw JsonScanner.GiveUp();

    private static Receipt Receipt(ref JsonScanner json)
    {
        Felt? hash = null,
            blockHash = null;
        ulong? blockNumber = null,
            gas = null;
        ExecutionStatus? execution = null;
        Finality? finality = null;
        (Amount Amount, FeeUnit Unit)? fee = null;
        List<Event>? events = null;
        RevertReason? reason = null;
        Address? deployed = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("transaction_hash"u8))
                hash = json.Felt();
            else if (name.SequenceEqual("execution_status"u8))
                execution = TransactionStatus.ExecutionNamed(json.Text());
            else if (name.SequenceEqual("finality_status"u8))
                finality = TransactionStatus.FinalityNamed(json.Text());
            else if (name.SequenceEqual("actual_fee"u8))
                fee = Fee(ref json);
            else if (name.SequenceEqual("events"u8))
                events = Events(ref json);
            else if (name.SequenceEqual("execution_resources"u8))
                gas = L2Gas(ref json);
            else if (name.SequenceEqual("revert_reason"u8))
                reason = RevertReason.Parse(json.Text());
            else if (name.SequenceEqual("contract_address"u8))
                deployed = json.Address();
            else if (name.SequenceEqual("block_number"u8))
                blockNumber = json.UInt64();
            else if (name.SequenceEqual("block_hash"u8))
                blockHash = json.Felt();
            else
                json.Skip();
        }

        var (amount, unit) = Required(fee);
        return new(Required(hash), Required(execution), Required(finality), amount, Required(events))
        {
            RevertReason = reason,
            FeeUnit = unit,
            BlockNumber = blockNumber,
            BlockHash = blockHash,
            ContractAddress = deployed,
            L2Gas = gas,
        };
    }

    private static (Amount, FeeUnit) Fee(ref JsonScanner json)
    {
        Felt? amount = null;
        string? unit = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("amount"u8))
                amount = json.Felt();
            else if (name.SequenceEqual("unit"u8))
                unit = json.Text();
            else
                json.Skip();
        }

        return (Amount.FromFelt(Required(amount)), Chain.Receipt.UnitNamed(Required(unit)));
    }

    private static ulong? L2Gas(ref JsonScanner json)
    {
        ulong? gas = null;
        for (json.EnterObject(); json.NextProperty(out var name); )
        {
            if (name.SequenceEqual("l2_gas"u8))
                gas = json.UInt64();
            else
                json.Skip();
        }

        return gas;
    }

    private static List<Event> Events(ref JsonScanner json)
    {
        List<Event> events = [];
        for (json.EnterArray(); json.NextItem(); )
        {
            Address? from = null;
            Felt[]? keys = null,
                data = null;
            for (json.EnterObject(); json.NextProperty(out var name); )
            {
                if (name.SequenceEqual("from_address"u8))
                    from = json.Address();
                else if (name.SequenceEqual("keys"u8))
                    keys = json.Felts();
                else if (name.SequenceEqual("data"u8))
                    data = json.Felts();
                else
                    json.Skip();
            }

            events.Add(new(Required(from), Required(keys), Required(data)));
        }

        return events;
    }

    private static T Required<T>(T? value)
        where T : struct => value ?? throw JsonScanner.GiveUp();

    private static T Required<T>(T? value)
        where T : class => value ?? throw JsonScanner.GiveUp();
}

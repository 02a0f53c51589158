using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Json;
using static Guardian.Starknet.Json.FeltWriting;

namespace Guardian.Starknet.Transactions;

/// <summary>The RPC form of a transaction. No field that the hash always covers is given a default.</summary>
internal static class TransactionJson
{
    public static Transaction Read(JsonField json)
    {
        var type = json["type"];
        var version = json["version"].Felt();
        if (version != 3 && version != Transaction.QueryVersion)
            throw json["version"].Unexpected("0x3, the only version that Starknet accepts, or its query version");

        Transaction transaction = type.Text().Trim().ToUpperInvariant() switch
        {
            "INVOKE" => new InvokeTransaction(json["sender_address"].Address(), json["calldata"].Felts())
            {
                AccountDeploymentData = json["account_deployment_data"].Felts(),
                ProofFacts = json.Optional("proof_facts")?.Felts() ?? [],
            },
            "DECLARE" => ReadDeclare(json),
            "DEPLOY_ACCOUNT" => new DeployAccountTransaction(
                json["class_hash"].Felt(),
                json["contract_address_salt"].Felt(),
                json["constructor_calldata"].Felts()
            ),
            _ => throw type.Unexpected("INVOKE, DECLARE or DEPLOY_ACCOUNT"),
        };

        var bounds = json["resource_bounds"];
        return transaction with
        {
            IsQuery = version != 3,
            Nonce = json["nonce"].Felt(),
            Bounds = ReadBounds(bounds),
            HasTwoBounds = bounds.Optional("l1_data_gas") is null,
            Tip = json["tip"].Hex64(),
            Signature = json.Optional("signature")?.Felts() ?? [],
            PaymasterData = json["paymaster_data"].Felts(),
            NonceMode = ReadMode(json["nonce_data_availability_mode"]),
            FeeMode = ReadMode(json["fee_data_availability_mode"]),
        };
    }

    public static JsonObject Write(Transaction transaction)
    {
        var json = transaction switch
        {
            InvokeTransaction invoke => WriteInvoke(invoke),
            DeclareTransaction declare => WriteDeclare(declare),
            _ => WriteDeployAccount((DeployAccountTransaction)transaction),
        };

        var (l1Gas, l2Gas, dataGas) = transaction.Bounds;
        var bounds = new JsonObject { ["l1_gas"] = WriteBound(l1Gas), ["l2_gas"] = WriteBound(l2Gas) };
        if (!transaction.HasTwoBounds)
            bounds["l1_data_gas"] = WriteBound(dataGas);

        json["version"] = Hex(transaction.Version);
        json["nonce"] = Hex(transaction.Nonce);
        json["resource_bounds"] = bounds;
        json["tip"] = Hex(transaction.Tip);
        json["signature"] = Hex(transaction.Signature);
        json["paymaster_data"] = Hex(transaction.PaymasterData);
        json["nonce_data_availability_mode"] = transaction.NonceMode.ToString();
        json["fee_data_availability_mode"] = transaction.FeeMode.ToString();
        return json;
    }

    private static DeclareTransaction ReadDeclare(JsonField json)
    {
        var sierra = json.Optional("contract_class") is { } carried ? new SierraClass(carried) : null;
        var classHash = sierra?.Hash ?? json["class_hash"].Felt();
        if (json.Optional("class_hash") is { } stated && stated.Felt() != classHash)
            throw stated.Unexpected($"{classHash}, the hash of contract_class");

        return new(json["sender_address"].Address(), classHash, json["compiled_class_hash"].Felt())
        {
            Class = sierra,
            AccountDeploymentData = json["account_deployment_data"].Felts(),
        };
    }

    public static ResourceBounds ReadBounds(JsonField json) =>
        new(
            ReadBound(json["l1_gas"]),
            ReadBound(json["l2_gas"]),
            json.Optional("l1_data_gas") is { } dataGas ? ReadBound(dataGas) : default
        );

    private static ResourceBound ReadBound(JsonField json) =>
        new(json["max_amount"].Hex64(), json["max_price_per_unit"].Hex128());

    private static DataAvailability ReadMode(JsonField json) =>
        json.Text().Trim().ToUpperInvariant() switch
        {
            "L1" => DataAvailability.L1,
            "L2" => DataAvailability.L2,
            _ => throw json.Unexpected("L1 or L2"),
        };

    private static JsonObject WriteInvoke(InvokeTransaction invoke)
    {
        var json = new JsonObject
        {
            ["type"] = "INVOKE",
            ["sender_address"] = Hex(invoke.Sender),
            ["calldata"] = Hex(invoke.Calldata),
            ["account_deployment_data"] = Hex(invoke.AccountDeploymentData),
        };
        if (invoke.ProofFacts.Count > 0)
            json["proof_facts"] = Hex(invoke.ProofFacts);
        return json;
    }

    private static JsonObject WriteDeclare(DeclareTransaction declare) =>
        new()
        {
            ["type"] = "DECLARE",
            ["sender_address"] = Hex(declare.Sender),
            [declare.Class is null ? "class_hash" : "contract_class"] = declare.Class?.ToJson()
                ?? Hex(declare.ClassHash),
            ["compiled_class_hash"] = Hex(declare.CompiledClassHash),
            ["account_deployment_data"] = Hex(declare.AccountDeploymentData),
        };

    private static JsonObject WriteDeployAccount(DeployAccountTransaction deploy) =>
        new()
        {
            ["type"] = "DEPLOY_ACCOUNT",
            ["class_hash"] = Hex(deploy.ClassHash),
            ["contract_address_salt"] = Hex(deploy.Salt),
            ["constructor_calldata"] = Hex(deploy.ConstructorCalldata),
        };

    private static JsonObject WriteBound(ResourceBound bound) =>
        new() { ["max_amount"] = Hex(bound.MaxAmount), ["max_price_per_unit"] = Hex(bound.MaxPricePerUnit) };
}

internal sealed class TransactionConverter<T> : JsonConverter<T>
    where T : Transaction
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return Transaction.FromJson(JsonElement.ParseValue(ref reader)) as T
                ?? throw new JsonException($"The transaction is not of the type {typeof(T).Name}.");
        }
        catch (FormatException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        value.ToJson().WriteTo(writer);
}

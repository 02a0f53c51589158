namespace Guardian.Starknet.Accounts;

/// <summary>Makes the signature that an account's validation expects. A <see cref="PrivateKey"/> is one.</summary>
internal interface ITransactionSigner
{
    IReadOnlyList<Felt> SignTransaction(Felt hash);
}

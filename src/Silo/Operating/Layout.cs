using Guardian.Protocol.Words;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Operating;

/// <summary>What the console's pages have in common. They hold no script.</summary>
internal static class Layout
{
    public static IResult Page(string title, Html content, KeyHolder? holder, int status = StatusCodes.Status200OK) =>
        Results.Content(
            Html.Of(
                    $"""
                    <!doctype html>
                    <html lang="en">
                    <head>
                      <meta charset="utf-8">
                      <meta name="viewport" content="width=device-width, initial-scale=1">
                      <meta name="robots" content="noindex">
                      <title>{title} · Guardian console</title>
                      <link rel="icon" href="/assets/icon.svg">
                      <link rel="stylesheet" href="/assets/page.css">
                      <link rel="stylesheet" href="/assets/console.css">
                    </head>
                    <body>
                      <main class="{(holder is null ? "" : "console")}">
                        <nav>
                          <a class="brand" href="/console"><img src="/assets/icon.svg" alt="" width="22" height="22"> Guardian console</a>
                          {(holder is null ? Html.None : Menu(holder))}
                        </nav>
                        <h1>{title}</h1>
                        {content}
                      </main>
                    </body>
                    </html>
                    """
                )
                .ToString(),
            "text/html; charset=utf-8",
            statusCode: status
        );

    /// <param name="ifEmpty">Said in place of a table with no rows.</param>
    public static Html Table(string title, string[] columns, IEnumerable<object?[]> rows, string ifEmpty)
    {
        var body = rows.Select(row => Html.Of($"<tr>{row.Select(cell => Html.Of($"<td>{cell}</td>"))}</tr>")).ToList();
        var head = columns.Select(column => Html.Of($"""<th scope="col">{column}</th>"""));
        return Section(
            title,
            body.Count == 0
                ? Html.Of($"""<p class="soft">{ifEmpty}</p>""")
                : Html.Of($"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
        );
    }

    public static Html Section(string title, Html content) =>
        Html.Of($"""<section aria-label="{title}"><h2>{title}</h2>{content}</section>""");

    public static Html State(bool isWell, string words) =>
        Html.Of($"""<span class="state {(isWell ? "safe" : "alarm")}">{words}</span>""");

    public static Html Link(Address account) =>
        Html.Of($"""<a class="code" href="/console/account?address={account}">{Wording.Short(account)}</a>""");

    public static Html Code(object value) => Html.Of($"""<span class="code">{value}</span>""");

    private static Html Menu(KeyHolder holder) =>
        Html.Of(
            $"""
            <form action="/console/account" role="search">
              <input name="address" aria-label="Account address" placeholder="Account address, 0x…" maxlength="80" required>
              <button class="button">Open</button>
            </form>
            <a href="/console/orleans/">Orleans dashboard</a>
            <form action="/console/sign-out" method="post"><button class="button">Sign out {holder.Name}</button></form>
            """
        );
}

/// <summary>The operator who is signed in.</summary>
internal sealed record KeyHolder(string Name);

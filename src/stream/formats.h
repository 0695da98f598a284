/* The table of formats. Nothing else outside a format's folder names one. */
#ifndef INSDEL_FORMATS_H
#define INSDEL_FORMATS_H

#include "stream/format.h"

/* Ends with NULL. */
extern const Format *const isd_formats[];

/* The format that these options ask for, and what it must survive. */
insdel_status isd_choose_format(const Format **format, Protection *protection,
                                const insdel_protect_options *options, insdel_error *error);

double isd_loss_in_use(const insdel_protect_options *options);

#endif
